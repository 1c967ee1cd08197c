// Runs the program that the page sends, which then takes over onmessage.
import "./wasm_exec.js";

onmessage = async ({ data: program }) => {
  try {
    const go = new Go();
    await go.run(await WebAssembly.instantiate(program, go.importObject));
    reportError(new Error("it ran out of memory, or has a fault"));
  } catch (error) {
    reportError(error);
  }
};
