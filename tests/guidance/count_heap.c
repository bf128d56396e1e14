/* Preloaded, this counts a thread's heap calls while `heap_gate` is set. */
#include <stddef.h>

extern void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
extern void *__libc_memalign(size_t, size_t);
extern void __libc_free(void *);

int heap_gate;
static __thread long calls __attribute__((tls_model("initial-exec")));

long heap_calls(void) { return calls; }
void *malloc(size_t size) { calls += heap_gate; return __libc_malloc(size); }
void *calloc(size_t count, size_t size) { calls += heap_gate; return __libc_calloc(count, size); }
void *realloc(void *old, size_t size) { calls += heap_gate; return __libc_realloc(old, size); }
void *aligned_alloc(size_t align, size_t size) { calls += heap_gate; return __libc_memalign(align, size); }
int posix_memalign(void **out, size_t align, size_t size) { return (*out = aligned_alloc(align, size)) ? 0 : 12; }
void free(void *old) { calls += heap_gate; __libc_free(old); }
