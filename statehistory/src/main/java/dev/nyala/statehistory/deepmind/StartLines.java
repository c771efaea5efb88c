package dev.nyala.statehistory.deepmind;

import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.execution.operation.RamCause;
import dev.nyala.chain.execution.operation.RamSubject;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import java.io.IOException;
import java.util.Base64;

/**
 * Writes what opens the stream at each start: the active features, its version, and every
 * contract's ABI.
 */
record StartLines(LineWriter out, OperationLines operations) {
  void write(BlockState head, StateReader state) throws IOException {
    if (head.blockNum() == 1) {
      genesis(state);
    }
    // nodeos activates every feature anew when it starts, and says so.
    for (ProtocolStateRow.Activation each :
        ProtocolStateRow.of(state).activatedProtocolFeatures()) {
      operations.write(new Operation.FeatureActivated(Feature.require(each.featureDigest())));
    }
    out.begin("DEEP_MIND_VERSION spring 1 0").end();
    long sequence =
        state.require(Tables.DYNAMIC_GLOBAL_PROPERTIES, Key.EMPTY).globalActionSequence();
    out.begin("ABIDUMP START").field(head.blockNum()).field(sequence).end();
    for (AccountRow account : state.all(Tables.ACCOUNTS_BY_ID)) {
      if (!account.abi().isEmpty()) {
        String abi = Base64.getEncoder().encodeToString(account.abi().unsafeArray());
        out.begin("ABIDUMP ABI").field(account.name()).field(abi).end();
      }
    }
    out.begin("ABIDUMP END").end();
  }

  /**
   * The making of the first state, which Firehose counts to block 2. Nothing has changed in that
   * state yet, so its rows tell how it was made.
   */
  private void genesis(StateReader state) throws IOException {
    operations.resources("CONFIG INS", ResourceLimits.config(state), RowJson::config);
    operations.resources("STATE INS", ResourceLimits.totals(state), RowJson::totals);
    for (PermissionRow permission : state.all(Tables.PERMISSIONS_BY_ID)) {
      if (permission.id() != PermissionRow.RESERVED.id()) {
        long parentId = Permissions.parentIdOf(state, permission);
        operations.write(new Operation.PermissionChanged(parentId, null, permission));
      }
      if (permission.name().equals(SystemNames.ACTIVE)) {
        Name account = permission.owner();
        long ram = ResourceLimits.ramUsage(state, account);
        operations.write(new Operation.AccountOpened(account));
        operations.write(
            new Operation.RamChanged(
                RamCause.ACCOUNT, new RamSubject.Account(account), account, ram, ram));
      }
    }
  }
}
