package dev.nyala.benchmarks.chains;

import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.transaction.Action;
import java.util.Locale;

/** The actions of {@code contracts/costly.c}. Those that use rows up come last. */
public enum CostlyAction {
  REWRITE(50_000, "rewrites of a 64 KiB row"),
  RESIZE(50_000, "rewrites, each to another size"),
  CHURN(50_000, "64 KiB rows stored and removed"),
  CHURNTABLES(200_000, "tables made and removed"),
  CHURNINDEX(200_000, "secondary rows stored, sought and removed"),
  REINDEX(1_000_000, "changes of a secondary key"),
  HOARD(2_000, "64 KiB rows stored, then all removed"),
  HOARDSMALL(100_000, "small rows stored, then all removed"),
  WALK(1_000_000, "steps round 750 MiB of rows"),
  READ(12_000, "64 KiB rows read"),
  WALKSMALL(300_000, "small rows read"),
  WALKINDEX(300_000, "steps along a secondary index"),
  INLINE(100, "inline actions of 500 kB"),
  TREE(4, "trees of 511 inline actions of 20 kB"),
  SWARM(40_000, "small inline actions"),
  NOTIFY(80, "actions that notify 500 accounts"),
  NOTIFYBIG(100, "notifications of 500 kB"),
  AUTHORIZE(8, "inline actions with 30,000 authorizations"),
  CHECKAUTH(20, "checks of 30,000 authorizations"),
  RETURNS(10_000, "inline actions that return 256 bytes"),
  PRINT(1_000, "prints of 64 KiB"),
  DEFER(60, "deferred transactions of 500 kB, then cancelled"),
  SETABI(60, "ABIs of 500 kB"),
  SETCODE(200, "contracts set and run"),
  MEMORIES(4, "inline actions that touch 32 MiB"),
  FRAMES(5_000, "recursions 240 deep, with 100 locals"),
  SHA(20, "SHA-256 hashes of 8 MiB"),
  RIPEMD(6, "RIPEMD-160 hashes of 8 MiB"),
  KECCAK(6, "Keccak hashes of 8 MiB"),
  MODEXP(40, "modular powers of 2,048 bits"),
  PAIRING(200, "pairs in one BLS12-381 pairing"),
  ERASE(10_000, "64 KiB rows removed"),
  DRAIN(150_000, "small rows removed, from the last down");

  private final int times;
  private final String work;

  CostlyAction(int times, String work) {
    this.times = times;
    this.work = work;
  }

  /** About as many as nodeos does in a transaction of 150 ms, or as there are rows for. */
  public int times() {
    return times;
  }

  /** What it does that many of. */
  public String work() {
    return work;
  }

  public Action call(int start, int times) {
    return call(toString(), start, times);
  }

  static Action call(String name, int start, int times) {
    return Action.of(
        CostlyChain.ACCOUNT,
        name,
        CostlyChain.ACCOUNT,
        new ByteWriter().writeInt32(start).writeInt32(times));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
