package dev.nyala.chain.execution.deferred;

import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.chain.execution.operation.RamCause;
import dev.nyala.chain.execution.operation.RamSubject;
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

  /** Returns the id of the payer's correction. */
  public static long add(WritableState state, Name payer, long bytes) {
    RamCorrectionRow owed = state.get(Tables.RAM_CORRECTIONS, RamCorrectionRow.key(payer));
    if (owed == null) {
      long id = state.nextId(Tables.RAM_CORRECTIONS);
      state.insert(Tables.RAM_CORRECTIONS, new RamCorrectionRow(id, payer, bytes));
      return id;
    }
    state.update(Tables.RAM_CORRECTIONS, owed.withRamCorrection(owed.ramCorrection() + bytes));
    return owed.id();
  }

  public static void refundAll(WritableState state, OperationLog operations) {
    for (RamCorrectionRow owed : state.all(Tables.RAM_CORRECTIONS_BY_ID)) {
      long refund = Math.min(owed.ramCorrection(), ResourceLimits.ramUsage(state, owed.name()));
      ResourceLimits.addRamUsage(state, owed.name(), -refund);
      operations.ramChanged(
          RamCause.CORRECTION_REFUNDED, new RamSubject.Id(owed.id()), owed.name(), -refund);
      state.remove(Tables.RAM_CORRECTIONS, owed);
    }
  }
}
