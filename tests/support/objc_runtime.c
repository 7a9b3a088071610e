// Enough of an Objective-C runtime to call through: one class, whose one method can be replaced.
#include <string.h>

typedef struct { double x, y, width, height; } Rect;
typedef void (*Method)(long, const char *, long);

long delivered, merging = 1;

static void deliver(long window, const char *selector, long event) { delivered = event; }
static Method send_event = deliver;

long objc_getClass(const char *name) { return 1L << 40; }
const char *sel_registerName(const char *name) { return strdup(name); }
Method class_getMethodImplementation(long kind, const char *selector) { return send_event; }
void class_replaceMethod(long kind, const char *selector, Method method, const char *types) { send_event = method; }
Rect objc_msgSend_stret(long target, const char *selector) { return (Rect){1, 2, 3, target}; }

long objc_msgSend(long target, const char *selector, long argument) {
    if (!strcmp(selector, "setMouseCoalescingEnabled:") && target == 1L << 40) merging = argument & 1;
    if (!strcmp(selector, "sendEvent:")) send_event(target, selector, argument);
    return target;
}
