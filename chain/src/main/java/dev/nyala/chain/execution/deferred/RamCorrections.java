package dev.nyala.chain.execution.deferred;

import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.RamCorrectionRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Name;

/**
 * Before REPLACE_DEFERRED, replacing a deferred transaction does not refund the old one's RAM. The
 * chain notes what each payer is owed, and pays it back when the feature is activated.
 */
public final class RamCorrections {
  private RamCorrections() {}

  public static void add(WritableState state, Name payer, long bytes) {
    RamCorrectionRow owed = state.get(Tables.RAM_CORRECTIONS, RamCorrectionRow.key(payer));
    if (owed == null) {
      long id = state.nextId(Tables.RAM_CORRECTIONS);
      state.insert(Tables.RAM_CORRECTIONS, new RamCorrectionRow(id, payer, bytes));
    } else {
      state.update(Tables.RAM_CORRECTIONS, owed.withRamCorrection(owed.ramCorrection() + bytes));
    }
  }

  public static void refundAll(WritableState state) {
    for (RamCorrectionRow owed : state.all(Tables.RAM_CORRECTIONS_BY_ID)) {
      long refund = Math.min(owed.ramCorrection(), ResourceLimits.ramUsage(state, owed.name()));
      ResourceLimits.addRamUsage(state, owed.name(), -refund);
      state.remove(Tables.RAM_CORRECTIONS, owed);
    }
  }
}
