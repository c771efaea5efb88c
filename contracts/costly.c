/* Valid actions that tempt a node to hold much memory, or to take more than linear time.
   Each takes two 32-bit numbers: where to start, and how many times.

   Beside its own account it needs "guest", which it may act for, and the CROWD accounts that
   member() names. The actions that read a table expect the one that fills it to have run. */
#include "contract.h"

HOST(db_store_i64) int db_store_i64(u64 scope, u64 table, u64 payer, u64 key, const void *from, u32 size);
HOST(db_update_i64) void db_update_i64(int row, u64 payer, const void *from, u32 size);
HOST(db_remove_i64) void db_remove_i64(int row);
HOST(db_get_i64) int db_get_i64(int row, void *to, u32 size);
HOST(db_find_i64) int db_find_i64(u64 code, u64 scope, u64 table, u64 key);
HOST(db_lowerbound_i64) int db_lowerbound_i64(u64 code, u64 scope, u64 table, u64 key);
HOST(db_next_i64) int db_next_i64(int row, u64 *key);
HOST(db_idx64_store) int db_idx64_store(u64 scope, u64 table, u64 payer, u64 id, const u64 *key);
HOST(db_idx64_update) void db_idx64_update(int entry, u64 payer, const u64 *key);
HOST(db_idx64_remove) void db_idx64_remove(int entry);
HOST(db_idx64_lowerbound) int db_idx64_lowerbound(u64 code, u64 scope, u64 table, u64 *key, u64 *id);
HOST(db_idx64_next) int db_idx64_next(int entry, u64 *id);
HOST(send_inline) void send_inline(const void *action, u32 size);
HOST(require_recipient) void require_recipient(u64 account);
HOST(send_deferred) void send_deferred(const void *id, u64 payer, const void *transaction, u32 size, u32 replace);
HOST(cancel_deferred) int cancel_deferred(const void *id);
HOST(check_transaction_authorization)
int check_transaction_authorization(const void *transaction, u32 size, const void *keys, u32 keys_size, const void *levels, u32 levels_size);
HOST(prints_l) void prints_l(const void *text, u32 size);
HOST(set_action_return_value) void set_action_return_value(const void *value, u32 size);
HOST(sha256) void sha256(const void *data, u32 size, void *hash);
HOST(ripemd160) void ripemd160(const void *data, u32 size, void *hash);
HOST(sha3) void sha3(const void *data, u32 size, void *hash, u32 hash_size, u32 keccak);
HOST(mod_exp)
int mod_exp(const void *base, u32 base_size, const void *exponent, u32 exponent_size, const void *modulus, u32 modulus_size, void *to, u32 size);
HOST(bls_g1_map) int bls_g1_map(const void *element, u32 size, void *point, u32 point_size);
HOST(bls_g2_map) int bls_g2_map(const void *element, u32 size, void *point, u32 point_size);
HOST(bls_pairing) int bls_pairing(const void *g1, u32 g1_size, const void *g2, u32 g2_size, u32 count, void *to, u32 size);

#define PAGE 65536
#define BIG PAGE
#define HUGE 500000
#define CROWD 500
#define LEVELS 30000

typedef struct { u32 start, times; } Input;

static u64 self;
static u8 *buffer, *end;

/* Memory is taken only when it is needed, since a node clears all of it for each action. */
static void reserve(u32 size) {
  buffer = end = (u8 *)(__builtin_wasm_memory_grow(0, size / PAGE + 1) * PAGE);
}

static void put8(u8 value) { *end++ = value; }
static void put32(u32 value) { __builtin_memcpy(end, &value, 4), end += 4; }
static void put64(u64 value) { __builtin_memcpy(end, &value, 8), end += 8; }
static void put_size(u32 size) {
  for (; size >= 128; size >>= 7) put8(size | 128);
  put8(size);
}

/* Packs an action that `actor` authorizes `levels` times, and returns where its data is. */
static u8 *put_action(u64 account, u64 name, u64 actor, u32 levels, u32 size) {
  put64(account), put64(name), put_size(levels);
  for (u32 i = 0; i < levels; i++) put64(actor), put64(N("active"));
  put_size(size);
  return (end += size) - size;
}

/* The same, as the one action of a transaction that has a delay. */
static u8 *put_transaction(u32 levels, u32 size) {
  end += 12, put8(100), put8(0), put8(1);
  u8 *data = put_action(self, N("idle"), self, levels, size);
  put8(0);
  return data;
}

static void stamp(u8 *data, u32 number) { __builtin_memcpy(data, &number, 4); }

/* Sends actions of `size` bytes, no two alike, whose data begins with an Input. */
static void send(u64 account, u64 name, u32 levels, u32 size, u32 count, u32 times) {
  reserve(size + 16 * levels + 32);
  u8 *data = put_action(account, name, self, levels, size);
  stamp(data + 4, times);
  for (u32 i = 0; i < count; i++) stamp(data, i), send_inline(buffer, end - buffer);
}

/* crowdaa, crowdab and so on. */
static u64 member(u32 number) { return N("crowdaa") + ((u64)(number / 26) << 34) + ((u64)(number % 26) << 29); }

static int store(u64 table, u32 key, u32 size) {
  stamp(buffer, key);
  return db_store_i64(self, table, self, key, buffer, size);
}

static int first(u64 table, u64 key) { return db_lowerbound_i64(self, self, table, key); }

static void rewrite(Input in, u32 sizes) {
  int row = store(N("scratch"), in.start, BIG);
  for (u32 i = 0; i < in.times; i++) stamp(buffer, i), db_update_i64(row, self, buffer, BIG - i % sizes);
  db_remove_i64(row);
}

/* Stores what nobody has the RAM for, and gives it back before the transaction ends. */
static void hoard(Input in, u32 size) {
  for (u32 i = 0; i < in.times; i++) store(N("hoard"), i, size);
  for (u32 i = 0; i < in.times; i++) {
    int row = db_find_i64(self, self, N("hoard"), i);
    u32 found;
    db_get_i64(row, &found, 4);
    eosio_assert(found == i, "a row has another's value");
    db_remove_i64(row);
  }
}

/* Goes round a table, and reads `size` bytes of each row. */
static void walk(u64 table, u32 steps, u32 size) {
  u64 key = 0;
  for (int row = -1; steps--;) {
    if (row < 0 || (row = db_next_i64(row, &key)) < 0) row = first(table, key = 0);
    if (size) db_get_i64(row, buffer, size), eosio_assert(!key || *(u32 *)buffer == key, "a row has another's value");
  }
}

static int table_action(u64 action, Input in) {
  u64 key = 0, id;
  if (action == N("fill")) {
    for (u32 i = 0; i < in.times; i++) store(N("rows"), in.start + i, BIG);
  } else if (action == N("fillsmall")) {
    for (u32 i = 0; i < in.times; i++) {
      store(N("small"), in.start + i, 8);
      key = (in.start + i) * 0x9E3779B97F4A7C15;
      db_idx64_store(self, N("index"), self, in.start + i, &key);
    }
  } else if (action == N("rewrite")) {
    rewrite(in, 1);
  } else if (action == N("resize")) {
    rewrite(in, 4096);
  } else if (action == N("churn")) {
    for (u32 i = 0; i < in.times; i++) db_remove_i64(store(N("churn"), i, BIG));
  } else if (action == N("churntables")) {
    for (u32 i = 0; i < in.times; i++) db_remove_i64(db_store_i64(i, N("churn"), self, i, buffer, 0));
  } else if (action == N("churnindex")) {
    int anchor = db_idx64_store(self, N("churn"), self, -1, &key);
    for (u32 i = 0; i < in.times; i++) {
      key = i + 1, db_idx64_store(self, N("churn"), self, i, &key);
      db_idx64_remove(db_idx64_lowerbound(self, self, N("churn"), &key, &id));
    }
    db_idx64_remove(anchor);
  } else if (action == N("reindex")) {
    int entry = db_idx64_store(self, N("churn"), self, 0, &key);
    for (u32 i = 0; i < in.times; i++) key = i, db_idx64_update(entry, self, &key);
    db_idx64_remove(entry);
  } else if (action == N("hoard")) {
    hoard(in, BIG);
  } else if (action == N("hoardsmall")) {
    hoard(in, 200);
  } else if (action == N("walk")) {
    walk(N("rows"), in.times, 0);
  } else if (action == N("read")) {
    walk(N("rows"), in.times, BIG);
  } else if (action == N("walksmall")) {
    walk(N("small"), in.times, 8);
  } else if (action == N("walkindex")) {
    for (int entry = -1; in.times--;) {
      if (entry < 0 || (entry = db_idx64_next(entry, &id)) < 0) key = 0, entry = db_idx64_lowerbound(self, self, N("index"), &key, &id);
    }
  } else if (action == N("erase")) {
    for (u32 i = 0; i < in.times; i++) db_remove_i64(first(N("rows"), 0));
  } else if (action == N("drain")) {
    /* Downwards, so that each search sets out just below all the rows that have gone. */
    for (u32 i = in.times; i--;) db_remove_i64(first(N("small"), in.start + i)), first(N("small"), in.start + i);
  } else {
    return 0;
  }
  return 1;
}

/* Each call keeps a hundred numbers alive across the next. */
#define TEN(f, n) f(n##0) f(n##1) f(n##2) f(n##3) f(n##4) f(n##5) f(n##6) f(n##7) f(n##8) f(n##9)
#define HUNDRED(f) TEN(f, 1) TEN(f, 2) TEN(f, 3) TEN(f, 4) TEN(f, 5) TEN(f, 6) TEN(f, 7) TEN(f, 8) TEN(f, 9) TEN(f, 10)
#define LOAD(n) u64 local##n = words[n];
#define STORE(n) words[n] = local##n + 1;
static volatile u64 words[110];
__attribute__((noinline)) static void recurse(u32 depth) {
  HUNDRED(LOAD)
  if (depth) recurse(depth - 1);
  HUNDRED(STORE)
}

/* A module whose apply does nothing. Its last four bytes are a custom section's, and free. */
static const u8 GUEST[] = {0, 'a', 's', 'm', 1, 0, 0, 0, 1, 7, 1, 0x60, 3, 0x7e, 0x7e, 0x7e, 0, 3, 2, 1, 0, 7, 9, 1, 5, 'a', 'p', 'p', 'l', 'y',
                           0, 0, 10, 4, 1, 2, 0, 0x0b, 0, 6, 1, 'n', 0, 0, 0, 0};

static void set_code(Input in) {
  reserve(0);
  end = put_action(N("eosio"), N("setcode"), N("guest"), 1, 11 + sizeof GUEST);
  put64(N("guest")), end += 2, put8(sizeof GUEST);
  for (u32 i = 0; i < sizeof GUEST; i++) put8(((const volatile u8 *)GUEST)[i]);
  u8 *call = end;
  put_action(N("guest"), N("idle"), self, 0, 0);
  for (u32 i = 0; i < in.times; i++) stamp(call - 4, in.start + i), send_inline(buffer, call - buffer), send_inline(call, end - call);
}

static int sending_action(u64 action, Input in) {
  if (action == N("inline")) {
    send(N("eosio.null"), N("idle"), 0, HUGE, in.times, 0);
  } else if (action == N("tree")) {
    /* `times` branches, each of which sends two, and so on to the tenth level. */
    send(self, N("branch"), 0, 20000, in.times, 8);
  } else if (action == N("branch")) {
    if (in.times) send(self, N("branch"), 0, 20000, 2, in.times - 1);
  } else if (action == N("swarm")) {
    send(N("eosio.null"), N("idle"), 0, 8, in.times, 0);
  } else if (action == N("notify")) {
    send(self, N("tell"), 0, 8, in.times, CROWD);
  } else if (action == N("notifybig")) {
    send(self, N("tell"), 0, HUGE, 1, in.times);
  } else if (action == N("tell")) {
    for (u32 i = 0; i < in.times; i++) require_recipient(member(i % CROWD));
  } else if (action == N("authorize")) {
    send(N("eosio.null"), N("idle"), LEVELS, 8, in.times, 0);
  } else if (action == N("returns")) {
    send(self, N("return"), 0, 8, in.times, 0);
  } else if (action == N("return")) {
    set_action_return_value((const void *)words, 256);
  } else if (action == N("memories")) {
    send(self, N("memory"), 0, 8, in.times, 0);
  } else if (action == N("memory")) {
    reserve(32 << 20);
    for (u32 at = 0; at < 32 << 20; at += 4096) buffer[at] = 1;
  } else if (action == N("setcode")) {
    set_code(in);
  } else if (action == N("setabi")) {
    reserve(HUGE + 100);
    end = put_action(N("eosio"), N("setabi"), N("guest"), 1, 11 + HUGE);
    put64(N("guest")), put_size(HUGE);
    for (u32 i = 0; i < in.times; i++) stamp(end, i), send_inline(buffer, end + HUGE - buffer);
  } else if (action == N("defer")) {
    reserve(HUGE + 100);
    u8 *data = put_transaction(1, HUGE);
    u64 id[2] = {0};
    for (id[0] = 0; id[0] < in.times; id[0]++) stamp(data, id[0]), send_deferred(id, self, buffer, end - buffer, 0);
    for (id[0] = 0; id[0] < in.times; id[0]++) eosio_assert(cancel_deferred(id), "a deferred transaction is missing");
  } else {
    return 0;
  }
  return 1;
}

static void computing_action(u64 action, Input in) {
  static u8 out[576];
  if (action == N("print")) {
    reserve(BIG);
    for (u32 i = 0; i < BIG; i++) ((volatile u8 *)buffer)[i] = 'a' + i % 26;
    for (u32 i = 0; i < in.times; i++) prints_l(buffer, BIG);
  } else if (action == N("checkauth")) {
    reserve(16 * LEVELS + 100);
    put_transaction(LEVELS, 0);
    u8 *levels = end;
    put8(1), put64(self), put64(N("active"));
    for (u32 i = 0; i < in.times; i++) {
      eosio_assert(check_transaction_authorization(buffer, levels - buffer, 0, 0, levels, end - levels), "not authorized");
    }
  } else if (action == N("frames")) {
    for (u32 i = 0; i < in.times; i++) recurse(240);
  } else if (action == N("sha") || action == N("ripemd") || action == N("keccak")) {
    reserve(8 << 20);
    for (u32 i = 0; i < in.times; i++) {
      if (action == N("sha")) sha256(buffer, 8 << 20, out);
      if (action == N("ripemd")) ripemd160(buffer, 8 << 20, out);
      if (action == N("keccak")) sha3(buffer, 8 << 20, out, 32, 1);
    }
  } else if (action == N("modexp")) {
    reserve(0);
    for (u32 i = 0; i < 256; i++) put32(i * 0x9E3779B9 | 0x01000001);
    for (u32 i = 0; i < in.times; i++) eosio_assert(!mod_exp(buffer, 256, buffer + 256, 256, buffer + 512, 256, out, 256), "no power");
  } else if (action == N("pairing")) {
    reserve(288 * in.times);
    u8 *g2 = buffer + 96 * in.times;
    out[0] = 1, bls_g1_map(out, 48, buffer, 96), bls_g2_map(out, 96, g2, 192);
    for (u32 i = 96; i < 96 * in.times; i++) ((volatile u8 *)buffer)[i] = buffer[i - 96];
    for (u32 i = 192; i < 192 * in.times; i++) ((volatile u8 *)g2)[i] = g2[i - 192];
    eosio_assert(!bls_pairing(buffer, 96 * in.times, g2, 192 * in.times, in.times, out, 576), "no pairing");
  } else if (action != N("idle")) {
    reserve(BIG);
    eosio_assert(table_action(action, in), "no such action");
  }
}

__attribute__((export_name("apply"))) void apply(u64 receiver, u64 code, u64 action) {
  if (code != receiver) return;
  Input in;
  self = receiver;
  read_action_data(&in, sizeof in);
  if (!sending_action(action, in)) computing_action(action, in);
}
