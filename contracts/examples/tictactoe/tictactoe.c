/* Tic-tac-toe, with the actions and the table of the Antelope tutorial.
   `games` (scope: host, key: challenger) holds one game. */
#include "../../contract.h"

HOST(db_find_i64) int db_find_i64(u64 code, u64 scope, u64 table, u64 key);
HOST(db_get_i64) int db_get_i64(int row, void *to, u32 size);
HOST(db_store_i64) int db_store_i64(u64 scope, u64 table, u64 payer, u64 key, const void *from, u32 size);
HOST(db_update_i64) void db_update_i64(int row, u64 payer, const void *from, u32 size);
HOST(db_remove_i64) void db_remove_i64(int row);

#define SIDE 3
#define SAME_PAYER 0
enum { EMPTY, HOST_MARK, CHALLENGER_MARK };

static struct __attribute__((packed)) {
  u64 challenger, host, turn, winner;
  u8 cells, board[SIDE * SIDE]; /* A vector: its length, then its elements. */
} game;

/* Every action's arguments are a prefix of these. */
static struct { u64 challenger, host, by; unsigned short row, column; } in;

static void clear_board(void) {
  game.turn = game.host;
  game.winner = N("none");
  game.cells = sizeof game.board;
  for (u32 cell = 0; cell < sizeof game.board; cell++) game.board[cell] = EMPTY;
}

static int load_game(u64 self, u64 player) {
  require_auth(player);
  int row = db_find_i64(self, in.host, N("games"), in.challenger);
  eosio_assert(row >= 0, "there is no such game");
  db_get_i64(row, &game, sizeof game);
  eosio_assert(player == game.host || player == game.challenger, "this is not your game");
  return row;
}

static u64 outcome(u8 mark) {
  /* A bit for each cell, and an octal digit for each row. */
  static const unsigned short lines[] = {0007, 0070, 0700, 0111, 0222, 0444, 0421, 0124};
  u32 marked = 0, taken = 0;
  for (u32 cell = 0; cell < sizeof game.board; cell++) {
    marked |= (game.board[cell] == mark) << cell;
    taken |= (game.board[cell] != EMPTY) << cell;
  }
  for (u32 i = 0; i < sizeof lines / sizeof *lines; i++)
    if ((marked & lines[i]) == lines[i]) return in.by;
  return taken == 0777 ? N("draw") : N("none");
}

static void place(u8 mark) {
  eosio_assert(in.row < SIDE && in.column < SIDE, "that cell is off the board");
  u8 *cell = &game.board[in.row * SIDE + in.column];
  eosio_assert(*cell == EMPTY, "that cell is taken");
  *cell = mark;
}

static void create(u64 self) {
  require_auth(in.host);
  eosio_assert(in.challenger != in.host, "the host cannot be the challenger");
  eosio_assert(db_find_i64(self, in.host, N("games"), in.challenger) < 0, "that game exists already");
  game.challenger = in.challenger;
  game.host = in.host;
  clear_board();
  db_store_i64(in.host, N("games"), in.host, in.challenger, &game, sizeof game);
}

static void move(u64 self) {
  int row = load_game(self, in.by);
  eosio_assert(game.winner == N("none"), "the game is over");
  eosio_assert(in.by == game.turn, "it is not your turn");
  u8 mark = in.by == game.host ? HOST_MARK : CHALLENGER_MARK;
  place(mark);
  game.turn = mark == HOST_MARK ? game.challenger : game.host;
  game.winner = outcome(mark);
  db_update_i64(row, SAME_PAYER, &game, sizeof game);
}

static void restart(u64 self) {
  int row = load_game(self, in.by);
  clear_board();
  db_update_i64(row, SAME_PAYER, &game, sizeof game);
}

__attribute__((export_name("apply"))) void apply(u64 self, u64 code, u64 action) {
  if (code != self) return;
  read_action_data(&in, sizeof in);
  if (action == N("create")) create(self);
  else if (action == N("move")) move(self);
  else if (action == N("restart")) restart(self);
  else if (action == N("close")) db_remove_i64(load_game(self, in.host));
  else eosio_assert(0, "unknown action");
}
