// The compiled kernel. Python calls it through ctypes: words in, words out, and no Python objects.
#include "barvinok.h"
#include "enumeration.h"

#ifdef _WIN32
#define EXPORTED extern "C" __declspec(dllexport)
#else
#define EXPORTED extern "C" __attribute__((visibility("default")))
#endif

enum Task { CONE_SUM, ENUMERATION };
enum Failure { DEGENERATE = -1, OUT_OF_MEMORY = -2 };

// The output stays valid until this thread's next call. Returns its length, or a Failure.
EXPORTED i64 omega_run(i64 task, const i64 *input, const i64 **output) {
    static thread_local Words result;
    try {
        result = task == CONE_SUM ? ConeSum(Reader{input}).run() : Enumeration(Reader{input}).run();
    } catch (const Degenerate &) {
        return DEGENERATE;
    } catch (const std::bad_alloc &) {
        return OUT_OF_MEMORY;
    }
    *output = result.data();
    return i64(result.size());
}
