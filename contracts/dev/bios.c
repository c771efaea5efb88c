/* The system contract of `nyala dev`, with the actions and the table of the customary bios contract.
   A host function links only once its protocol feature is active, so the chain boots with a build
   (-DBOOT) that can do nothing but activate them. */
#include "../contract.h"

HOST(preactivate_feature) void preactivate_feature(const void *digest);
HOST(is_feature_activated) u32 is_feature_activated(const void *digest);
HOST(set_privileged) void set_privileged(u64 account, u32 on);
HOST(set_resource_limits) void set_resource_limits(u64 account, i64 ram, i64 net, i64 cpu);
HOST(set_proposed_producers_ex) i64 set_proposed_producers_ex(u64 format, const void *data, u32 size);
HOST(set_blockchain_parameters_packed) void set_blockchain_parameters_packed(const void *data, u32 size);
HOST(set_finalizers) void set_finalizers(u64 format, const void *data, u32 size);
HOST(sha256) void sha256(const void *data, u32 size, void *digest);
HOST(ripemd160) void ripemd160(const void *data, u32 size, void *digest);
HOST(memcmp) int memcmp(const void *left, const void *right, unsigned long size);
HOST(memmove) void *memmove(void *to, const void *from, unsigned long size);
HOST(db_find_i64) int db_find_i64(u64 code, u64 scope, u64 table, u64 key);
HOST(db_store_i64) int db_store_i64(u64 scope, u64 table, u64 payer, u64 key, const void *from, u32 size);
HOST(db_update_i64) void db_update_i64(int row, u64 payer, const void *from, u32 size);

#define PAGE 65536
#define DIGEST_SIZE 32

/* The part of the action's data that has not been read. */
static u8 *next, *end;

static void load_action_data(void) {
  u32 size = action_data_size();
  next = (u8 *)(__builtin_wasm_memory_grow(0, size / PAGE + 1) * PAGE);
  end = next + read_action_data(next, size);
}

static u8 *take(u32 size) {
  eosio_assert(size <= end - next, "action data is too short");
  next += size;
  return next - size;
}

#ifndef BOOT
#define KEY_PREFIX "PUB_BLS_"
#define KEY_SIZE 96
#define CHECKSUM_SIZE 4
#define KEY_DIGITS ((KEY_SIZE + CHECKSUM_SIZE) * 8 / 6 + 1)

static u64 take_u64(void) {
  u64 value;
  __builtin_memcpy(&value, take(sizeof value), sizeof value);
  return value;
}

static u32 take_length(void) {
  u32 length = 0;
  for (u32 shift = 0;; shift += 7) {
    u8 byte = *take(1);
    length |= (u32)(byte & 127) << shift;
    if (byte < 128) return length;
  }
}

static u32 base64url_digit(u8 c) {
  if (c >= 'A' && c <= 'Z') return c - 'A';
  if (c >= 'a' && c <= 'z') return c - 'a' + 26;
  if (c >= '0' && c <= '9') return c - '0' + 52;
  eosio_assert(c == '-' || c == '_', "a public key is not base64url");
  return c == '-' ? 62 : 63;
}

static void take_bls_key(u8 key[KEY_SIZE + CHECKSUM_SIZE]) {
  u32 length = take_length(), prefix = sizeof KEY_PREFIX - 1;
  const u8 *text = take(length);
  eosio_assert(length == prefix + KEY_DIGITS && !memcmp(text, KEY_PREFIX, prefix), "a public key is PUB_BLS_ and 134 characters");
  for (u32 i = 0, bits = 0, held = 0, size = 0; i < KEY_DIGITS; i++) {
    bits = bits << 6 | base64url_digit(text[prefix + i]);
    if ((held += 6) >= 8) key[size++] = bits >> (held -= 8);
  }
  u8 checksum[20] __attribute__((aligned(16)));
  ripemd160(key, KEY_SIZE, checksum);
  eosio_assert(!memcmp(checksum, key + KEY_SIZE, CHECKSUM_SIZE), "a public key has a wrong checksum");
}

/* The host takes keys as bytes and no proofs, which is shorter, so the policy is rewritten in place. */
static void setfinalizer(void) {
  u8 *policy = next;
  take_u64(); /* The threshold. */
  u32 count = take_length();
  u8 *out = next;
  while (count--) {
    u8 *finalizer = next, key[KEY_SIZE + CHECKSUM_SIZE];
    take(take_length()); /* The description. */
    take_u64();          /* The weight. */
    u32 kept = next - finalizer;
    take_bls_key(key);
    take(take_length()); /* The proof of possession. */
    out = (u8 *)memmove(out, finalizer, kept) + kept;
    *out++ = KEY_SIZE;
    out = (u8 *)memmove(out, key, KEY_SIZE) + KEY_SIZE;
  }
  set_finalizers(0, policy, out - policy);
}

static void setabi(u64 self) {
  struct { u64 owner; u8 hash[DIGEST_SIZE]; } row;
  u8 hash[DIGEST_SIZE] __attribute__((aligned(16)));
  row.owner = take_u64();
  u32 size = take_length();
  sha256(take(size), size, hash);
  memmove(row.hash, hash, sizeof hash);
  int found = db_find_i64(self, self, N("abihash"), row.owner);
  if (found < 0) db_store_i64(self, N("abihash"), row.owner, row.owner, &row, sizeof row);
  else db_update_i64(found, 0, &row, sizeof row);
}

static void setalimits(void) {
  u64 account = take_u64();
  i64 ram = take_u64(), net = take_u64(), cpu = take_u64();
  set_resource_limits(account, ram, net, cpu);
}

static void setpriv(void) {
  u64 account = take_u64();
  set_privileged(account, *take(1));
}

/* The chain has done the work of these before the contract runs. */
static int is_native(u64 action) {
  return action == N("onblock") || action == N("newaccount") || action == N("setcode") || action == N("updateauth") ||
         action == N("deleteauth") || action == N("linkauth") || action == N("unlinkauth") || action == N("canceldelay");
}

static void govern(u64 self, u64 action) {
  require_auth(self);
  if (action == N("activate")) preactivate_feature(take(DIGEST_SIZE));
  else if (action == N("setpriv")) setpriv();
  else if (action == N("setalimits")) setalimits();
  else if (action == N("setprods")) set_proposed_producers_ex(1, next, end - next);
  else if (action == N("setparams")) set_blockchain_parameters_packed(next, end - next);
  else if (action == N("setfinalizer")) setfinalizer();
  else eosio_assert(0, "the bios contract has no such action");
}

__attribute__((export_name("apply"))) void apply(u64 self, u64 code, u64 action) {
  if (code != self || is_native(action)) return;
  load_action_data();
  if (action == N("setabi")) setabi(self);
  else if (action == N("reqauth")) require_auth(take_u64());
  else if (action == N("reqactivated")) eosio_assert(is_feature_activated(take(DIGEST_SIZE)), "protocol feature is not activated");
  else govern(self, action);
}
#else
__attribute__((export_name("apply"))) void apply(u64 self, u64 code, u64 action) {
  if (code != self || action != N("activate")) return;
  require_auth(self);
  load_action_data();
  preactivate_feature(take(DIGEST_SIZE));
}
#endif
