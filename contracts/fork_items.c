/* Tables as the contract library keeps them, for tests of forks: each row is in five indices, one
   of each kind. In `plain` a row holds its primary key; in `masked` it does not. `walk` prints
   where an iterator goes. */
#include "contract.h"

#define INDEX(kind, ...) \
  HOST(db_##kind##_store) int db_##kind##_store(u64 scope, u64 table, u64 payer, u64 id, const void *key __VA_ARGS__); \
  HOST(db_##kind##_update) void db_##kind##_update(int entry, u64 payer, const void *key __VA_ARGS__); \
  HOST(db_##kind##_remove) void db_##kind##_remove(int entry); \
  HOST(db_##kind##_find_primary) int db_##kind##_find_primary(u64 code, u64 scope, u64 table, void *key __VA_ARGS__, u64 id); \
  HOST(db_##kind##_lowerbound) int db_##kind##_lowerbound(u64 code, u64 scope, u64 table, void *key __VA_ARGS__, u64 *id); \
  HOST(db_##kind##_next) int db_##kind##_next(int entry, u64 *id); \
  HOST(db_##kind##_previous) int db_##kind##_previous(int entry, u64 *id);

INDEX(idx64)
INDEX(idx128)
INDEX(idx256, , u32 words)
INDEX(idx_double)
INDEX(idx_long_double)

HOST(db_find_i64) int db_find_i64(u64 code, u64 scope, u64 table, u64 id);
HOST(db_lowerbound_i64) int db_lowerbound_i64(u64 code, u64 scope, u64 table, u64 id);
HOST(db_next_i64) int db_next_i64(int row, u64 *id);
HOST(db_previous_i64) int db_previous_i64(int row, u64 *id);
HOST(db_store_i64) int db_store_i64(u64 scope, u64 table, u64 payer, u64 id, const void *from, u32 size);
HOST(db_update_i64) void db_update_i64(int row, u64 payer, const void *from, u32 size);
HOST(db_remove_i64) void db_remove_i64(int row);
HOST(prints) void prints(const char *text);
HOST(printi) void printi(i64 value);
HOST(printui) void printui(u64 value);
HOST(printhex) void printhex(const void *data, u32 size);

#define SAME_PAYER 0
#define MASK 0x5555555555555555ULL
#define WORDS , 2
#define EACH_INDEX(DO) DO(0, idx64, 8) DO(1, idx128, 16) DO(2, idx256, 32, WORDS) DO(3, idx_double, 8) DO(4, idx_long_double, 16)

static u64 self;
static struct { u64 table, id; i64 value; u64 payer_or_index; i64 steps; } in;
static _Alignas(16) u64 keys[5][4];

/* The floats are thousandths, which no short decimal gives exactly. */
static void derive_keys(i64 value) {
  union { double real; u64 bits; } small = {value / 1000.0};
  u64 sign = small.bits & 1ULL << 63, rest = small.bits ^ sign;
  keys[0][0] = value;
  keys[1][0] = value * 3, keys[1][1] = value / 2;
  keys[2][0] = value, keys[2][1] = value % 3, keys[2][2] = 1, keys[2][3] = -value;
  keys[3][0] = small.bits;
  keys[4][0] = rest << 60, keys[4][1] = rest ? sign | ((rest >> 4) + (15360ULL << 48)) : 0;
}

#define STORE(n, kind, size, ...) db_##kind##_store(self, in.table + n, in.payer_or_index, in.id, keys[n] __VA_ARGS__);
#define FIND(n, kind, size, ...) \
  entries[n] = db_##kind##_find_primary(self, self, in.table + n, keys[n] __VA_ARGS__, in.id); \
  printhex(keys[n], size);
#define UPDATE(n, kind, size, ...) db_##kind##_update(entries[n], SAME_PAYER, keys[n] __VA_ARGS__);
#define REMOVE(n, kind, size, ...) db_##kind##_remove(entries[n]);

static void put(void) {
  u64 row[2] = {in.table == N("masked") ? in.id ^ MASK : in.id, in.value};
  int entries[5], old = db_find_i64(self, self, in.table, in.id);
  if (old < 0) {
    derive_keys(in.value);
    db_store_i64(self, in.table, in.payer_or_index, in.id, row, sizeof row);
    EACH_INDEX(STORE)
  } else {
    EACH_INDEX(FIND)
    derive_keys(in.value);
    db_update_i64(old, in.payer_or_index, row, sizeof row);
    EACH_INDEX(UPDATE)
  }
}

static void erase(void) {
  int entries[5], row = db_find_i64(self, self, in.table, in.id);
  if (row < 0) return;
  EACH_INDEX(FIND)
  db_remove_i64(row);
  EACH_INDEX(REMOVE)
}

#define WALK(next, previous) \
  for (i64 left = in.steps < 0 ? -in.steps : in.steps; left-- && at != -1;) { \
    at = in.steps < 0 ? previous(at, &id) : next(at, &id); \
    prints(" "), printi(at), prints(":"), printui(id); \
  }
#define WALK_INDEX(n, kind, size, ...) \
  if (in.payer_or_index == n + 1) { \
    at = db_##kind##_lowerbound(self, self, in.table + n, keys[n] __VA_ARGS__, &id); \
    printui(id), prints("="), printhex(keys[n], size); \
    WALK(db_##kind##_next, db_##kind##_previous) \
  }

/* From an id, or with an index from 1 to 5 from a value. */
static void walk(void) {
  u64 id = 0;
  int at;
  derive_keys(in.value);
  if (!in.payer_or_index) {
    at = db_lowerbound_i64(self, self, in.table, in.id);
    WALK(db_next_i64, db_previous_i64)
  }
  EACH_INDEX(WALK_INDEX)
}

__attribute__((export_name("apply"))) void apply(u64 receiver, u64 code, u64 action) {
  if (code != receiver) return;
  self = receiver;
  read_action_data(&in, sizeof in);
  if (action == N("put")) put();
  if (action == N("erase")) erase();
  if (action == N("walk")) walk();
}
