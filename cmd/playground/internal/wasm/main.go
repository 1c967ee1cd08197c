//go:build js && wasm

// Command wasm is package engine for a web worker; see web/worker.js.
package main

import (
	"context"
	"syscall/js"

	"github.com/abec/abec/cmd/playground/internal/engine"
	"github.com/abec/abec/compiler"
)

type object = map[string]any

func main() {
	worker := js.Global()
	post := func(message object) { worker.Call("postMessage", message) }
	e := &engine.Engine{Pause: pause}
	// There is one thread, and no goroutine waits while it uses the map.
	running := map[int]context.CancelFunc{}

	worker.Set("onmessage", js.FuncOf(func(_ js.Value, args []js.Value) any {
		message := args[0].Get("data")
		id := message.Get("id").Int()
		if message.Get("stop").Truthy() {
			if stop := running[id]; stop != nil {
				stop()
			}
			return nil
		}
		ctx, stop := context.WithCancel(context.Background())
		running[id] = stop
		go func() {
			defer stop()
			answer := e.Answer(ctx, message.Get("question").String(), func(p compiler.Progress) {
				post(object{"id": id, "progress": object{"done": p.Done, "shares": p.Shares}})
			})
			delete(running, id)
			post(object{"id": id, "answer": answer})
		}()
		return nil
	}))
	post(object{"ready": true})
	select {}
}

// pause lets the worker's event loop turn. A sleep might not, while other
// goroutines have work.
func pause() {
	woken := make(chan struct{})
	wake := js.FuncOf(func(js.Value, []js.Value) any {
		close(woken)
		return nil
	})
	defer wake.Release()
	js.Global().Call("setTimeout", wake)
	<-woken
}
