// The C face of libopenabe that linked.go calls. No function lets a C++
// exception out. All must be called from the thread that called oabe_init.
#ifndef ABEC_OPENABE_SHIM_H
#define ABEC_OPENABE_SHIM_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

// Bytes that the caller owns and that the shim only reads.
typedef struct {
  const char *data;
  size_t size;
} oabe_bytes;

// The outcome of a call. The caller frees data, which holds the call's output,
// or its error message if failed is set.
typedef struct {
  int failed;
  long number;
  char *data;
  size_t size;
} oabe_result;

// A set of keys under one scheme.
typedef struct oabe_context oabe_context;

oabe_result oabe_init(void);

// Gives size bytes from the deterministic generator, for 32 bytes of entropy.
oabe_result oabe_generate(oabe_bytes entropy, size_t size);

// These two answer in number.
oabe_result oabe_leaves(oabe_bytes policy);
oabe_result oabe_satisfies(oabe_bytes policy, oabe_bytes attrs);

oabe_result oabe_new(oabe_bytes scheme, oabe_context **out);
void oabe_free(oabe_context *c);

oabe_result oabe_setup(oabe_context *c);
oabe_result oabe_keygen(oabe_context *c, oabe_bytes id, oabe_bytes input);
oabe_result oabe_delete_key(oabe_context *c, oabe_bytes id);
oabe_result oabe_encrypt(oabe_context *c, oabe_bytes input, oabe_bytes plaintext);
// Sets number to 1 if the key opened the ciphertext.
oabe_result oabe_decrypt(oabe_context *c, oabe_bytes id, oabe_bytes ciphertext);

typedef enum { OABE_PUBLIC, OABE_MASTER, OABE_USER } oabe_key_kind;

// id names a user's key, and is ignored for the other kinds.
oabe_result oabe_export(oabe_context *c, oabe_key_kind kind, oabe_bytes id);
oabe_result oabe_import(oabe_context *c, oabe_key_kind kind, oabe_bytes id, oabe_bytes blob);

#ifdef __cplusplus
}
#endif

#endif
