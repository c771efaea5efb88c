package dev.nyala.chain.host;

import static java.util.Map.entry;

import java.util.List;
import java.util.Map;

/**
 * What a host function takes in warm code. Only a transaction that meets cold code is billed by
 * this, and never more than its measured time: a price should rather be too high than too low.
 *
 * @param nanos for each call
 * @param nanosPerByte for each byte of its ranges, beyond the cost of copying it
 */
record Price(int nanos, int nanosPerByte) {
  private static final Price TRIVIAL = new Price(5, 0);

  /** By how the name starts; the first that fits counts. */
  private static final List<Map.Entry<String, Price>> BY_PREFIX =
      List.of(
          entry("db_store", new Price(1_000, 1)),
          entry("db_update", new Price(400, 1)),
          entry("db_remove", new Price(1_000, 0)),
          entry("db_get", new Price(30, 0)),
          entry("db_idx", new Price(1_000, 0)),
          entry("db_", new Price(300, 0)),
          entry("kv_", new Price(1_000, 0)),
          entry("sha1", new Price(100, 1)),
          entry("sha256", new Price(100, 1)),
          entry("sha512", new Price(300, 2)),
          entry("sha3", new Price(400, 3)),
          entry("ripemd160", new Price(300, 4)),
          entry("blake2_f", new Price(200, 0)),
          entry("recover_key", new Price(35_000, 1)),
          entry("k1_recover", new Price(35_000, 0)),
          entry("alt_bn128_add", new Price(15_000, 0)),
          entry("alt_bn128_mul", new Price(150_000, 0)),
          entry("alt_bn128_pair", new Price(1_000_000, 6_000)),
          entry("mod_exp", new Price(5_000, 1_000)),
          entry("bls_pairing", new Price(400_000, 1_200)),
          entry("bls_g1_weighted_sum", new Price(100_000, 1_000)),
          entry("bls_g2_weighted_sum", new Price(200_000, 1_500)),
          entry("bls_g1_map", new Price(50_000, 0)),
          entry("bls_g2_map", new Price(200_000, 0)),
          entry("bls_fp_exp", new Price(50_000, 0)),
          entry("bls_", new Price(5_000, 0)),
          entry("verify_rsa", new Price(50_000, 100)),
          entry("check_", new Price(1_000, 5)),
          entry("send_", new Price(1_000, 1)),
          entry("cancel_deferred", new Price(1_000, 0)),
          entry("set_action_return_value", new Price(50, 1)),
          entry("set_finalizers", new Price(5_000, 200)),
          entry("set_", new Price(1_000, 10)),
          entry("get_", new Price(200, 0)),
          entry("is_", new Price(100, 0)),
          entry("require_recipient", new Price(100, 0)),
          entry("print", new Price(50, 1)),
          entry("__multi3", TRIVIAL),
          entry("__", new Price(40, 0)));

  static Price of(String function) {
    String name = function.replaceFirst("^assert_", "");
    return BY_PREFIX.stream()
        .filter(price -> name.startsWith(price.getKey()))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(TRIVIAL);
  }
}
