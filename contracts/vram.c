/* Keeps the table `notes` off the chain, by the protocol of LiquidApps' ipfsservice1. RAM has one
   hash for each shard, and `ipfsentry` the data that is not evicted yet. To get other data, the
   contract prints a request and fails; its provider loads the data and sends the action again. */
#include "contract.h"

HOST(db_find_i64) int db_find_i64(u64 code, u64 scope, u64 table, u64 key);
HOST(db_get_i64) int db_get_i64(int row, void *to, u32 size);
HOST(db_store_i64) int db_store_i64(u64 scope, u64 table, u64 payer, u64 key, const void *from, u32 size);
HOST(db_update_i64) void db_update_i64(int row, u64 payer, const void *from, u32 size);
HOST(db_remove_i64) void db_remove_i64(int row);
HOST(db_idx256_store) int db_idx256_store(u64 scope, u64 table, u64 payer, u64 key, const void *secondary, u32 words);
HOST(db_idx256_find_secondary) int db_idx256_find_secondary(u64 code, u64 scope, u64 table, const void *secondary, u32 words, u64 *key);
HOST(db_idx256_remove) void db_idx256_remove(int entry);
HOST(sha256) void sha256(const void *data, u32 size, void *hash);
HOST(prints) void prints(const char *text);
HOST(prints_l) void prints_l(const void *text, u32 size);
HOST(printn) void printn(u64 name);
HOST(memcpy) void *memcpy(void *to, const void *from, unsigned long size);

enum { SHARDS = 4, BUCKETS = 64, URI = 56, MAX = 3000 };
typedef struct __attribute__((packed)) { u32 prefix; u64 hash[4]; } cid;
typedef struct { u32 size; u8 bytes[MAX]; } blob;
typedef struct __attribute__((packed)) { u64 scope, key; cid row; } slot;
typedef struct __attribute__((packed)) { u8 count; struct __attribute__((packed)) { u8 size; cid id; } bucket[BUCKETS]; } shard;

static const char DIGITS[] = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";
static u64 self;
static u8 input[3 * MAX], *in = input;
static blob out, row, old_row, bucket, shard_data;

static void put(const void *from, u32 size) { memcpy(out.bytes + out.size, from, size), out.size += size; }
static void put_sized(const void *from, u32 size) {
  if (size > 127) out.bytes[out.size++] = size | 128;
  out.bytes[out.size++] = size > 127 ? size >> 7 : size;
  put(from, size);
}
static u64 take_word(void) { u64 word; memcpy(&word, in, 8); return in += 8, word; }
static void take_sized(u8 **from, blob *to) {
  to->size = *(*from)++;
  if (to->size > 127) to->size = (to->size & 127) | *(*from)++ << 7;
  eosio_assert(to->size <= MAX - 100, "too long");
  memcpy(to->bytes, *from, to->size), *from += to->size;
}

static cid id_of(const blob *data) {
  cid id = {0x20125501};
  sha256(data->bytes, data->size, (u8 *)&id + 4);
  return id;
}

static void put_uri(cid id) {
  char uri[URI] = "ipfs://z";
  for (int at = URI; at-- > 8;) {
    u32 rest = 0;
    for (u8 *byte = (u8 *)&id; byte < (u8 *)(&id + 1); byte++) rest = rest << 8 | *byte, *byte = rest / 58, rest %= 58;
    uri[at] = DIGITS[rest];
  }
  put_sized(uri, URI);
}

static cid take_uri(void) {
  cid id = {0};
  for (int at = 8; at < URI; at++) {
    u32 carry = 0;
    while (DIGITS[carry] != in[1 + at]) carry++;
    for (u8 *byte = (u8 *)(&id + 1); byte-- > (u8 *)&id;) carry += *byte * 58, *byte = carry, carry >>= 8;
  }
  return in += 1 + URI, id;
}

/* Prints `out` as the arguments of a request. */
static void request(const char *command) {
  static const char BASE64[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  static char text[2 * MAX];
  u32 length = 0;
  out.bytes[out.size] = out.bytes[out.size + 1] = 0;
  for (u32 at = 0; at < out.size; at += 3)
    for (u32 i = 0, bits = out.bytes[at] << 16 | out.bytes[at + 1] << 8 | out.bytes[at + 2]; i < 4; i++)
      text[length++] = at + i > out.size ? '=' : BASE64[bits >> (18 - 6 * i) & 63];
  prints("{\"version\":\"1.0\",\"etype\":\"service_request\",\"payer\":\""), printn(self);
  prints("\",\"service\":\"ipfsservice1\",\"action\":\""), prints(command);
  prints("\",\"provider\":\"\",\"data\":\""), prints_l(text, length), prints("\"}\n");
}

static int find_entry(cid id, u64 *primary) {
  _Alignas(16) u64 key[] = {id.hash[1], id.hash[0], id.hash[3], id.hash[2]};
  return db_idx256_find_secondary(self, self, N("ipfsentry"), key, 2, primary);
}

static cid keep(const blob *data) {
  cid id = id_of(data);
  _Alignas(16) u64 key[] = {id.hash[1], id.hash[0], id.hash[3], id.hash[2]}, primary = key[0];
  if (find_entry(id, &primary) < 0) {
    out.size = 0, put(&primary, 8), put_sized(data->bytes, data->size);
    db_store_i64(self, N("ipfsentry"), self, primary, out.bytes, out.size);
    db_idx256_store(self, N("ipfsentry"), self, primary, key, 2);
  }
  return id;
}

static void evict(cid id) {
  u64 primary;
  int entry = find_entry(id, &primary);
  if (entry >= 0) db_idx256_remove(entry), db_remove_i64(db_find_i64(self, self, N("ipfsentry"), primary));
}

/* The empty bucket is pinned: it never leaves RAM. */
static cid commit(const blob *data) {
  cid id = keep(data);
  if (data->size) out.size = 0, put_sized(data->bytes, data->size), request("commit");
  return id;
}

/* With a `wanted` slot it asks for the whole path to that row at once. */
static void load(cid id, blob *to, const slot *wanted) {
  u64 primary;
  if (find_entry(id, &primary) < 0) {
    out.size = 0, put_uri(id);
    if (wanted) {
      u64 place[] = {self, N("notes"), wanted->scope}, key[] = {0, 0, 0, __builtin_bswap64(wanted->key)};
      put(place, 24), put("\1", 1), put(key, 32), put("\10", 1);
    }
    request(wanted ? "warmuprow" : "warmup");
    eosio_assert(0, "required service");
  }
  db_get_i64(db_find_i64(self, self, N("ipfsentry"), primary), out.bytes, MAX);
  u8 *from = out.bytes + 8;
  take_sized(&from, to), commit(to);
}

static void put_name(u64 name) {
  for (; name; name <<= 5) put(&".12345abcdefghijklmnopqrstuvwxyz"[name >> 59], 1);
}

/* Sets the row if `value` is given, and otherwise prints it. */
static void access(slot wanted, const blob *value, int at_once) {
  u64 hash[4];
  out.size = 0, put_name(wanted.scope), put("-", 1), put_name(wanted.key), sha256(out.bytes, out.size, hash);
  struct __attribute__((packed)) { u8 size; cid id; u64 number; } root = {sizeof(cid), .number = hash[3] >> 6 & (SHARDS - 1)};
  shard *buckets = (shard *)shard_data.bytes;
  int stored = db_find_i64(self, self, N("notes"), root.number);
  if (stored >= 0) {
    db_get_i64(stored, &root, sizeof root);
    load(root.id, &shard_data, at_once ? &wanted : 0);
  } else {
    bucket.size = 0, shard_data.size = sizeof(shard), buckets->count = BUCKETS;
    cid empty = keep(&bucket);
    for (int i = 0; i < BUCKETS; i++) buckets->bucket[i].size = sizeof(cid), buckets->bucket[i].id = empty;
  }
  load(buckets->bucket[hash[3] % BUCKETS].id, &bucket, 0);
  slot *found = (slot *)bucket.bytes, *end = (slot *)(bucket.bytes + bucket.size);
  while (found < end && (found->scope != wanted.scope || found->key != wanted.key)) found++;
  if (!value) {
    eosio_assert(found < end, "there is no such note");
    load(found->row, &row, 0);
    prints("note: "), prints_l(row.bytes + 9, row.size - 9), prints("\n");
    return;
  }
  if (found == end) bucket.size += sizeof(slot);
  else load(found->row, &old_row, 0); /* It came with its bucket, and only what is read gets evicted. */
  wanted.row = commit(value), *found = wanted;
  buckets->bucket[hash[3] % BUCKETS].id = commit(&bucket);
  root.id = commit(&shard_data);
  if (stored >= 0) db_update_i64(stored, self, &root, sizeof root);
  else db_store_i64(self, N("notes"), self, root.number, &root, sizeof root);
}

static void write_note(u32 size) {
  struct { u64 next_key; u32 shards, buckets; } config = {0, SHARDS, BUCKETS};
  if (db_find_i64(self, N("notes"), N(".vconfig"), N(".vconfig")) < 0) db_store_i64(N("notes"), N(".vconfig"), self, N(".vconfig"), &config, sizeof config);
  u64 scope = take_word();
  eosio_assert(size < 8 + 8 + 128, "too long");
  row.size = size - 8, memcpy(row.bytes, in, row.size);
  access((slot){scope, take_word()}, &row, 1);
}

__attribute__((export_name("apply"))) void apply(u64 receiver, u64 code, u64 action) {
  if (code != receiver) return;
  self = receiver;
  u32 size = read_action_data(input, sizeof input);
  if (action == N("write")) return write_note(size);
  if (action == N("read") || action == N("readslowly")) {
    u64 scope = take_word();
    return access((slot){scope, take_word()}, 0, action == N("read"));
  }
  in += 20; /* The provider, the package and a size. */
  if (action == N("xcommit") || action == N("xcleanup")) evict(take_uri());
  if (action == N("xwarmup")) take_uri(), take_sized(&in, &row), keep(&row);
  if (action == N("xwarmuprow")) {
    in += 1 + *in * (1 + URI);
    for (int count = *in++; count--;) take_sized(&in, &row), keep(&row);
  }
}
