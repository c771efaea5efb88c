/* What contracts commonly do, one action for each: a table with a secondary index, a singleton,
   notifications, inline actions, an optional parameter, a return value, printing, and ways to fail. */
#include "../../contract.h"

HOST(db_find_i64) int db_find_i64(u64 code, u64 scope, u64 table, u64 key);
HOST(db_get_i64) int db_get_i64(int row, void *to, u32 size);
HOST(db_store_i64) int db_store_i64(u64 scope, u64 table, u64 payer, u64 key, const void *from, u32 size);
HOST(db_update_i64) void db_update_i64(int row, u64 payer, const void *from, u32 size);
HOST(db_remove_i64) void db_remove_i64(int row);
HOST(db_idx64_store) int db_idx64_store(u64 scope, u64 table, u64 payer, u64 key, const u64 *secondary);
HOST(db_idx64_find_primary) int db_idx64_find_primary(u64 code, u64 scope, u64 table, u64 *secondary, u64 key);
HOST(db_idx64_update) void db_idx64_update(int entry, u64 payer, const u64 *secondary);
HOST(db_idx64_remove) void db_idx64_remove(int entry);
HOST(require_recipient) void require_recipient(u64 account);
HOST(send_inline) void send_inline(const void *action, u32 size);
HOST(get_sender) u64 get_sender(void);
HOST(current_time) u64 current_time(void);
HOST(set_action_return_value) void set_action_return_value(const void *from, u32 size);
HOST(prints) void prints(const char *text);
HOST(prints_l) void prints_l(const char *text, u32 size);
HOST(printi) void printi(i64 value);
HOST(printui) void printui(u64 value);
HOST(printi128) void printi128(const __int128 *value);
HOST(printui128) void printui128(const unsigned __int128 *value);
HOST(printsf) void printsf(float value);
HOST(printdf) void printdf(double value);
HOST(printqf) void printqf(const long double *value);
HOST(printn) void printn(u64 name);
HOST(printhex) void printhex(const void *data, u32 size);

#define SAME_PAYER 0
enum status { ORDINARY, TRUSTED, BANNED };
typedef struct __attribute__((packed)) { u64 user, datum; u8 status; } note;

static u64 self;
static union {
  note note;
  struct { u64 user, change; } event;
  struct __attribute__((packed)) { u64 user; u8 has_recipient; u64 recipient; } greet;
  struct { u64 from, to; i64 amount; } transfer;
  u32 address;
} in;

/* Inline actions need `eosio.code` in this account's active permission. */
static void send_event(u64 contract, u64 name, u64 user, u64 change) {
  struct __attribute__((packed)) { u64 contract, name; u8 levels; u64 actor, permission; u8 size; u64 user, change; } action = {
      contract, name, 1, self, N("active"), sizeof in.event, user, change};
  send_inline(&action, sizeof action);
}

/* The user gets a receipt, and a copy of this contract on `counter` keeps count. */
static void announce(u64 change) {
  send_event(self, N("notify"), in.note.user, change);
  send_event(N("counter"), N("count"), in.note.user, change);
}

static int index_entry(u64 user) {
  u64 datum;
  return db_idx64_find_primary(self, self, N("notes"), &datum, user);
}

static void upsert(void) {
  u64 user = in.note.user, datum = in.note.datum;
  require_auth(user);
  int row = db_find_i64(self, self, N("notes"), user);
  if (row < 0) {
    db_store_i64(self, N("notes"), user, user, &in.note, sizeof in.note);
    db_idx64_store(self, N("notes"), user, user, &datum);
  } else {
    note before;
    db_get_i64(row, &before, sizeof before);
    eosio_assert(before.status != BANNED, "you are banned");
    db_update_i64(row, SAME_PAYER, &in.note, sizeof in.note);
    db_idx64_update(index_entry(user), SAME_PAYER, &datum);
  }
  prints("noted for ");
  printn(user);
  announce(row < 0 ? N("emplace") : N("modify"));
}

static void erase(void) {
  require_auth(in.note.user);
  int row = db_find_i64(self, self, N("notes"), in.note.user);
  eosio_assert(row >= 0, "there is no such note");
  db_remove_i64(row);
  db_idx64_remove(index_entry(in.note.user));
  announce(N("erase"));
}

/* A singleton is a table with one row, whose key is the table's name. */
static u64 add_to_total(u64 scope, u64 amount) {
  u64 total = 0;
  int row = db_find_i64(self, scope, N("total"), N("total"));
  if (row >= 0) db_get_i64(row, &total, sizeof total);
  total += amount;
  if (row < 0) db_store_i64(scope, N("total"), self, N("total"), &total, sizeof total);
  else db_update_i64(row, SAME_PAYER, &total, sizeof total);
  return total;
}

static void notify(void) {
  require_auth(self);
  require_recipient(in.event.user);
}

static void count(void) {
  eosio_assert(get_sender() == N("notebook"), "only notebook counts");
  add_to_total(in.event.change, 1);
}

static void on_transfer(void) {
  if (in.transfer.to != self) return;
  prints("received ");
  printui(add_to_total(self, in.transfer.amount));
  send_event(self, N("notify"), in.transfer.from, N("received"));
}

static void greet(void) {
  prints("hello, ");
  if (in.greet.has_recipient) printn(in.greet.recipient);
  else prints("nobody");
}

static void now(void) {
  u64 time = current_time();
  set_action_return_value(&time, sizeof time);
}

static void printall(void) {
  static const __int128 wide = -((__int128)1 << 100);
  static const unsigned __int128 unsigned_wide = (unsigned __int128)1 << 127;
  static const long double quadruple = 0.125L;
  prints_l("text and more", 4);
  prints("\n"), printi(-1);
  prints("\n"), printui(-1);
  prints("\n"), printi128(&wide);
  prints("\n"), printui128(&unsigned_wide);
  prints("\n"), printsf(0.5f);
  prints("\n"), printdf(0.25);
  prints("\n"), printqf(&quadruple);
  prints("\n"), printn(self);
  prints("\n"), printhex("\x01\xfe", 2);
}

static void peek(void) { printui(*(volatile u8 *)in.address); }

static void spin(void) {
  for (volatile u32 turns = 0;; turns++) {}
}

__attribute__((export_name("apply"))) void apply(u64 receiver, u64 code, u64 action) {
  self = receiver;
  read_action_data(&in, sizeof in);
  if (code == N("eosio.token") && action == N("transfer")) on_transfer();
  else if (code != self) return;
  else if (action == N("upsert")) upsert();
  else if (action == N("erase")) erase();
  else if (action == N("notify")) notify();
  else if (action == N("count")) count();
  else if (action == N("greet")) greet();
  else if (action == N("now")) now();
  else if (action == N("printall")) printall();
  else if (action == N("peek")) peek();
  else if (action == N("spin")) spin();
  else eosio_assert(0, "unknown action");
}
