package dev.nyala.chain.execution.metering;

import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Name;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The RAM of one transaction. An account may pass its limit while it runs, but not at its end. */
public final class RamBill {
  private final WritableState state;

  /** In the order of names, which decides whom the error blames. */
  private @Nullable SortedSet<Name> accountsToVerify;

  public RamBill(WritableState state) {
    this.state = state;
  }

  /** Charges RAM, or refunds it if {@code delta} is negative. */
  public void add(Name account, long delta) {
    state.inOrder(ordered -> ResourceLimits.addRamUsage(ordered, account, delta));
    if (delta > 0) {
      verifyLater(account);
    }
  }

  /** Adds an account to those that {@link #verify} checks, as when its limit has fallen. */
  public void verifyLater(Name account) {
    if (accountsToVerify == null) {
      accountsToVerify = new TreeSet<>();
    }
    accountsToVerify.add(account);
  }

  /** Refuses the transaction if it leaves one of those accounts over its limit. */
  public void verify() {
    if (accountsToVerify != null) {
      for (Name account : accountsToVerify) {
        state.inOrder(ordered -> ResourceLimits.verifyRamUsage(ordered, account));
      }
    }
  }
}
