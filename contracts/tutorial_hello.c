/* The greetings of the tutorials: `hi` takes one name, and `test` two. */
#include "contract.h"

HOST(prints) void prints(const char *text);
HOST(printn) void printn(u64 name);

__attribute__((export_name("apply"))) void apply(u64 self, u64 code, u64 action) {
  u64 names[2];
  u32 count = read_action_data(names, sizeof names) / sizeof *names;
  for (u32 i = 0; code == self && i < count; i++) {
    prints(action == N("hi") ? "Hello, " : "Hello to, ");
    printn(names[i]);
  }
}
