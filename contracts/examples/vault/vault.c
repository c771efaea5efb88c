/* Takes SYS as stakes, and shares rewards among the stakers in proportion. It has a bug and it is slow, both on
   purpose: docs/contract-developers.md mends them. It is built with -g, and so has DWARF. */
#include "../../contract.h"

HOST(db_find_i64) int db_find_i64(u64 code, u64 scope, u64 table, u64 key);
HOST(db_lowerbound_i64) int db_lowerbound_i64(u64 code, u64 scope, u64 table, u64 key);
HOST(db_next_i64) int db_next_i64(int row, u64 *key);
HOST(db_get_i64) int db_get_i64(int row, void *to, u32 size);
HOST(db_store_i64) int db_store_i64(u64 scope, u64 table, u64 payer, u64 key, const void *from, u32 size);
HOST(db_update_i64) void db_update_i64(int row, u64 payer, const void *from, u32 size);
HOST(db_remove_i64) void db_remove_i64(int row);

#define SAME_PAYER 0
typedef struct { u64 owner, amount, earned; } stake;

static u64 self;
static union {
  struct { u64 from, to, amount; } transfer;
  u64 pot;
  u64 owner;
} in;

static inline __attribute__((always_inline)) void check(int holds, const char *message) {
  if (!holds) eosio_assert(0, message);
}

static int first_stake(void) { return db_lowerbound_i64(self, self, N("stakes"), 0); }

static int next_stake(int row) {
  u64 key;
  return db_next_i64(row, &key);
}

static u64 total_staked(void) {
  u32 total = 0;
  for (int row = first_stake(); row >= 0; row = next_stake(row)) {
    stake each;
    db_get_i64(row, &each, sizeof each);
    total += each.amount;
  }
  return total;
}

static u64 share_of(u64 amount, u64 pot) { return amount * pot / total_staked(); }

static void reward(void) {
  require_auth(self);
  u64 left = in.pot;
  for (int row = first_stake(); row >= 0; row = next_stake(row)) {
    stake each;
    db_get_i64(row, &each, sizeof each);
    u64 share = share_of(each.amount, in.pot);
    check(share <= left, "the pot is empty");
    left -= share;
    each.earned += share;
    db_update_i64(row, SAME_PAYER, &each, sizeof each);
  }
}

static void forfeit(void) {
  require_auth(in.owner);
  int row = db_find_i64(self, self, N("stakes"), in.owner);
  check(row >= 0, "there is no such stake");
  db_remove_i64(row);
}

static void on_transfer(void) {
  if (in.transfer.to != self) return;
  stake own = {in.transfer.from, 0, 0};
  int row = db_find_i64(self, self, N("stakes"), own.owner);
  if (row >= 0) db_get_i64(row, &own, sizeof own);
  own.amount += in.transfer.amount;
  if (row >= 0) db_update_i64(row, SAME_PAYER, &own, sizeof own);
  else db_store_i64(self, N("stakes"), self, own.owner, &own, sizeof own);
}

__attribute__((export_name("apply"))) void apply(u64 receiver, u64 code, u64 action) {
  self = receiver;
  read_action_data(&in, sizeof in);
  if (code == N("eosio.token") && action == N("transfer")) on_transfer();
  else if (code != self) return;
  else if (action == N("reward")) reward();
  else if (action == N("forfeit")) forfeit();
  else check(0, "unknown action");
}
