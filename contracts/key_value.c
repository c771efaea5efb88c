/* Runs a list of steps, each a call of a key-value host function, and prints a line for each. */
#include "contract.h"

HOST(kv_set) i64 kv_set(u64 contract, const u8 *key, u32 key_size, const u8 *value, u32 value_size, u64 payer);
HOST(kv_erase) i64 kv_erase(u64 contract, const u8 *key, u32 key_size);
HOST(kv_get) u32 kv_get(u64 contract, const u8 *key, u32 key_size, u32 *value_size);
HOST(kv_get_data) u32 kv_get_data(u32 offset, u8 *to, u32 size);
HOST(kv_it_create) u32 kv_it_create(u64 contract, const u8 *prefix, u32 size);
HOST(kv_it_destroy) void kv_it_destroy(u32 iterator);
HOST(kv_it_status) int kv_it_status(u32 iterator);
HOST(kv_it_compare) int kv_it_compare(u32 left, u32 right);
HOST(kv_it_key_compare) int kv_it_key_compare(u32 iterator, const u8 *key, u32 size);
HOST(kv_it_move_to_end) int kv_it_move_to_end(u32 iterator);
HOST(kv_it_next) int kv_it_next(u32 iterator, u32 *key_size, u32 *value_size);
HOST(kv_it_prev) int kv_it_prev(u32 iterator, u32 *key_size, u32 *value_size);
HOST(kv_it_lower_bound) int kv_it_lower_bound(u32 iterator, const u8 *key, u32 size, u32 *key_size, u32 *value_size);
HOST(kv_it_key) int kv_it_key(u32 iterator, u32 offset, u8 *to, u32 size, u32 *whole_size);
HOST(kv_it_value) int kv_it_value(u32 iterator, u32 offset, u8 *to, u32 size, u32 *whole_size);
HOST(get_kv_parameters_packed) u32 get_kv_parameters_packed(u8 *to, u32 size, u32 max_version);
HOST(set_kv_parameters_packed) void set_kv_parameters_packed(const u8 *packed, u32 size);
HOST(require_recipient) void require_recipient(u64 account);
HOST(printi) void printi(i64 value);
HOST(prints) void prints(const char *text);
HOST(printhex) void printhex(const u8 *bytes, u32 size);

#define BUFFER_SIZE 4096

/* The fixed part of a step; its key and its value follow. */
struct __attribute__((packed)) step {
  u64 op, contract, payer;
  u32 a, b;
};

static u8 data[512 * 1024], zeros[1024 * 1024 + 1], buffer[BUFFER_SIZE];
static const u8 *next;

static u32 read_size(void) {
  u32 size = 0;
  for (int shift = 0;; shift += 7) {
    size |= (u32)(*next & 0x7f) << shift;
    if (*next++ < 0x80) return size;
  }
}

static void number(i64 value) {
  printi(value);
  prints(" ");
}

static void print_buffer(u32 whole_size, u32 offset) {
  u32 left = offset < whole_size ? whole_size - offset : 0;
  number(whole_size);
  printhex(buffer, left < BUFFER_SIZE ? left : BUFFER_SIZE);
}

static void run(const struct step *step, const u8 *key, u32 key_size, const u8 *value, u32 value_size) {
  u64 op = step->op;
  u32 a = step->a, b = step->b, first = -1, second = -1;
  if (op == N("set")) number(kv_set(step->contract, key, key_size, value, value_size, step->payer));
  else if (op == N("setzeros")) number(kv_set(step->contract, key, key_size, zeros, a, step->payer));
  else if (op == N("setoverlap")) number(kv_set(step->contract, key, key_size, key, key_size, step->payer));
  else if (op == N("erase")) number(kv_erase(step->contract, key, key_size));
  else if (op == N("get")) number(kv_get(step->contract, key, key_size, &first)), number(first);
  else if (op == N("getdata")) print_buffer(kv_get_data(b, buffer, BUFFER_SIZE), b);
  else if (op == N("create")) number(kv_it_create(step->contract, key, key_size));
  else if (op == N("destroy")) kv_it_destroy(a);
  else if (op == N("status")) number(kv_it_status(a));
  else if (op == N("compare")) number(kv_it_compare(a, b));
  else if (op == N("keycompare")) number(kv_it_key_compare(a, key, key_size));
  else if (op == N("end")) number(kv_it_move_to_end(a));
  else if (op == N("next")) number(kv_it_next(a, &first, &second)), number(first), number(second);
  else if (op == N("prev")) number(kv_it_prev(a, &first, &second)), number(first), number(second);
  else if (op == N("seek")) number(kv_it_lower_bound(a, key, key_size, &first, &second)), number(first), number(second);
  else if (op == N("key")) number(kv_it_key(a, b, buffer, BUFFER_SIZE, &first)), print_buffer(first, b);
  else if (op == N("value")) number(kv_it_value(a, b, buffer, BUFFER_SIZE, &first)), print_buffer(first, b);
  else if (op == N("getlimits")) print_buffer(get_kv_parameters_packed(buffer, BUFFER_SIZE, a), 0);
  else if (op == N("setlimits")) set_kv_parameters_packed(value, value_size);
  else if (op == N("notify")) require_recipient(step->contract);
  else eosio_assert(0, "unknown step");
  prints("\n");
}

__attribute__((export_name("apply"))) void apply(u64 receiver, u64 code, u64 action) {
  if (action != N("run")) return;
  read_action_data(data, sizeof data);
  next = data;
  for (u32 left = read_size(); left; left--) {
    const struct step *step = (const struct step *)next;
    next += sizeof *step;
    u32 key_size = read_size();
    const u8 *key = next;
    next += key_size;
    u32 value_size = read_size();
    run(step, key, key_size, next, value_size);
    next += value_size;
  }
}
