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
record HostCallCost(int nanos, int nanosPerByte) {
  private static final HostCallCost TRIVIAL = new HostCallCost(5, 0);

  /** By how the name starts; the first that fits counts. */
  private static final List<Map.Entry<String, HostCallCost>> BY_PREFIX =
      List.of(
          entry("db_store", new HostCallCost(1_000, 1)),
          entry("db_update", new HostCallCost(400, 1)),
          entry("db_remove", new HostCallCost(1_000, 0)),
          entry("db_get", new HostCallCost(30, 0)),
          entry("db_idx", new HostCallCost(1_000, 0)),
          entry("db_", new HostCallCost(300, 0)),
          entry("kv_", new HostCallCost(1_000, 0)),
          entry("sha1", new HostCallCost(100, 1)),
          entry("sha256", new HostCallCost(100, 1)),
          entry("sha512", new HostCallCost(300, 2)),
          entry("sha3", new HostCallCost(400, 3)),
          entry("ripemd160", new HostCallCost(300, 4)),
          entry("blake2_f", new HostCallCost(200, 0)),
          entry("recover_key", new HostCallCost(35_000, 1)),
          entry("k1_recover", new HostCallCost(35_000, 0)),
          entry("alt_bn128_add", new HostCallCost(15_000, 0)),
          entry("alt_bn128_mul", new HostCallCost(150_000, 0)),
          entry("alt_bn128_pair", new HostCallCost(1_000_000, 6_000)),
          entry("mod_exp", new HostCallCost(5_000, 1_000)),
          entry("bls_pairing", new HostCallCost(400_000, 1_200)),
          entry("bls_g1_weighted_sum", new HostCallCost(100_000, 1_000)),
          entry("bls_g2_weighted_sum", new HostCallCost(200_000, 1_500)),
          entry("bls_g1_map", new HostCallCost(50_000, 0)),
          entry("bls_g2_map", new HostCallCost(200_000, 0)),
          entry("bls_fp_exp", new HostCallCost(50_000, 0)),
          entry("bls_", new HostCallCost(5_000, 0)),
          entry("verify_rsa", new HostCallCost(50_000, 100)),
          entry("check_", new HostCallCost(1_000, 5)),
          entry("send_", new HostCallCost(1_000, 1)),
          entry("cancel_deferred", new HostCallCost(1_000, 0)),
          entry("set_action_return_value", new HostCallCost(50, 1)),
          entry("set_finalizers", new HostCallCost(5_000, 200)),
          entry("set_", new HostCallCost(1_000, 10)),
          entry("get_", new HostCallCost(200, 0)),
          entry("is_", new HostCallCost(100, 0)),
          entry("require_recipient", new HostCallCost(100, 0)),
          entry("print", new HostCallCost(50, 1)),
          entry("__multi3", TRIVIAL),
          entry("__", new HostCallCost(40, 0)));

  static HostCallCost of(String function) {
    String name = function.replaceFirst("^assert_", "");
    return BY_PREFIX.stream()
        .filter(price -> name.startsWith(price.getKey()))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(TRIVIAL);
  }
}
