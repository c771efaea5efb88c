package dev.nyala.statehistory.deepmind;

import static java.util.Objects.requireNonNullElse;

import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.feature.FeatureJson;
import dev.nyala.chain.resource.BlockResources;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.state.ResourceUsageRow;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.io.IOException;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Writes operations, in the order in which they happened, as the lines that nodeos has for them.
 */
final class OperationLines {
  private static final List<PermissionLevel> ONBLOCK_AUTHORIZATION =
      List.of(new PermissionLevel(SystemNames.EOSIO, SystemNames.ACTIVE));

  private final LineWriter out;
  private final FeatureCatalog features;

  /** How many actions of the running transaction have ended; 0 outside of one. */
  private int actionIndex;

  OperationLines(LineWriter out, FeatureCatalog features) {
    this.out = out;
    this.features = features;
  }

  void write(Operation operation) throws IOException {
    switch (operation) {
      case Operation.ActionCreated how -> inAction("CREATION_OP " + how.name()).end();
      case Operation.ActionEnded _ -> actionIndex++;
      case Operation.OnerrorStarted(var onerror) -> onerror(onerror);
      case Operation.TransactionEnded(var trace) -> transaction(trace);
      case Operation.TableInserted(var table) -> table("TBL_OP INS", table);
      case Operation.TableRemoved(var table) -> table("TBL_OP REM", table);
      case Operation.RowChanged change -> row(change);
      case Operation.KeyValueChanged _ -> {} // Spring has no such tables, and so no line for them.
      case Operation.PermissionChanged change -> permission(change);
      case Operation.AccountOpened(var account) -> {
        resources("ACCOUNT_LIMITS INS", ResourceLimitsRow.unlimited(0, account), RowJson::limits);
        resources("ACCOUNT_USAGE INS", ResourceUsageRow.unused(account), RowJson::usage);
      }
      case Operation.LimitsSet(var row) -> resources("ACCOUNT_LIMITS UPD", row, RowJson::limits);
      case Operation.BandwidthCharged(var row) ->
          resources("ACCOUNT_USAGE UPD", row, RowJson::usage);
      case Operation.RamChanged change -> ram(change);
      case Operation.DeferredChanged(var change, var row) ->
          deferred(wordFor(change), row, row.packedTrx());
      case Operation.TransactionDelayed(var row, var signed) ->
          deferred("PUSH_CREATE", row, pack(signed));
      case Operation.DeferredFailed _ -> inAction("DTRX_OP FAILED").end();
      case Operation.RamOwed(long correctionId, long replacedId, Name payer, long bytes) ->
          inAction("RAM_CORRECTION_OP")
              .field(correctionId)
              .field(replacedId)
              .field(payer)
              .field(bytes)
              .end();
      case Operation.FeaturePreactivated(var feature) ->
          feature(inAction("FEATURE_OP PRE_ACTIVATE"), feature);
      case Operation.FeatureActivated(var feature) ->
          feature(out.begin("FEATURE_OP ACTIVATE"), feature);
      case Operation.ResourcesSettled(var settlement) -> settlement(settlement);
      case Operation.ForkSwitched _, Operation.ActionsHashed _ -> {} // BlockLines places these.
    }
  }

  <R> void resources(String what, R row, BiConsumer<JsonWriter, R> form) throws IOException {
    out.begin("RLIMIT_OP").field(what).json(json -> form.accept(json, row)).end();
  }

  private LineWriter inAction(String kind) throws IOException {
    return out.begin(kind).field(actionIndex);
  }

  /** nodeos has moved the action out of the transaction by the time that it writes this line. */
  private void onerror(PackedTransaction onerror) throws IOException {
    Transaction full = onerror.transaction();
    var emptied =
        new Transaction(
            full.expiration(),
            full.refBlockNum(),
            full.refBlockPrefix(),
            0,
            0,
            0,
            List.of(),
            List.of(),
            List.of());
    actionIndex = 0;
    created("onerror", PackedTransaction.of(emptied, List.of()));
  }

  private void transaction(TransactionTrace trace) throws IOException {
    if (passesForOnblock(trace)) {
      created("onblock", trace.transaction());
    }
    PackedTraces.append(
        out.begin("APPLIED_TRANSACTION").field(trace.blockNum()).hex(Bytes.EMPTY), trace);
    out.end();
    actionIndex = 0;
  }

  /** nodeos goes by the first action alone, so a transaction that eosio signs can pass too. */
  private static boolean passesForOnblock(TransactionTrace trace) {
    if (trace.except().isPresent() || trace.scheduled() || trace.actionTraces().isEmpty()) {
      return false;
    }
    Action first = trace.actionTraces().getFirst().act();
    return first.account().equals(SystemNames.EOSIO)
        && first.name().equals(SystemNames.ONBLOCK)
        && first.authorization().equals(ONBLOCK_AUTHORIZATION);
  }

  private void created(String name, PackedTransaction transaction) throws IOException {
    out.begin("TRX_OP CREATE").field(name).field(transaction.id()).hex(pack(transaction)).end();
  }

  /** As a {@code signed_transaction}. */
  private static Bytes pack(PackedTransaction packed) {
    return new ByteWriter()
        .write(packed.transaction())
        .writeList(packed.signatures())
        .writeList(packed.contextFreeData(), ByteWriter::writeBytes)
        .toBytes();
  }

  private void table(String kind, ContractTableRow table) throws IOException {
    place(inAction(kind), table).field(table.payer()).end();
  }

  private void row(Operation.RowChanged change) throws IOException {
    ContractRow before = change.before();
    ContractRow after = change.after();
    if (before != null && after != null) {
      place(inAction("DB_OP UPD").field(before.payer()).joined(after.payer()), change.table())
          .field(new Name(after.primaryKey()))
          .hex(before.value())
          .joinedHex(after.value())
          .end();
      return;
    }
    ContractRow row = requireNonNullElse(before, after);
    place(inAction(before == null ? "DB_OP INS" : "DB_OP REM").field(row.payer()), change.table())
        .field(new Name(row.primaryKey()))
        .hex(row.value())
        .end();
  }

  private static LineWriter place(LineWriter line, ContractTableRow table) throws IOException {
    return line.field(table.code()).field(table.scope()).field(table.table());
  }

  private void permission(Operation.PermissionChanged change) throws IOException {
    PermissionRow before = change.before();
    PermissionRow after = change.after();
    if (before != null && after != null) {
      JsonContent both =
          json -> {
            RowJson.permission(json.beginObject().key("old"), before, change.parentId());
            RowJson.permission(json.key("new"), after, change.parentId());
            json.endObject();
          };
      inAction("PERM_OP UPD").field(after.id()).json(both).end();
      return;
    }
    PermissionRow row = requireNonNullElse(before, after);
    inAction(before == null ? "PERM_OP INS" : "PERM_OP REM")
        .field(row.id())
        .json(json -> RowJson.permission(json, row, change.parentId()))
        .end();
  }

  private void ram(Operation.RamChanged change) throws IOException {
    inAction("RAM_OP")
        .field(RamLabels.keyOf(change.subject()))
        .field(RamLabels.of(change.cause(), change.delta() > 0))
        .field(change.payer())
        .field(Long.toUnsignedString(change.usage()))
        .field(change.delta())
        .end();
  }

  private static String wordFor(Operation.QueueChange change) {
    return switch (change) {
      case SENT -> "CREATE";
      case CANCELLED -> "CANCEL";
      case REPLACED -> "MODIFY_CANCEL";
      case SENT_AS_REPLACEMENT -> "MODIFY_CREATE";
    };
  }

  private void deferred(String change, GeneratedTransactionRow row, Bytes transaction)
      throws IOException {
    inAction("DTRX_OP " + change)
        .field(row.sender())
        .field(row.senderId().toBigInteger())
        .field(row.payer())
        .field(row.published())
        .field(row.delayUntil())
        .field(row.expiration())
        .field(row.trxId())
        .hex(transaction)
        .end();
  }

  private void feature(LineWriter line, Feature feature) throws IOException {
    line.field(feature.digest()).json(json -> FeatureJson.offered(json, feature, features)).end();
  }

  private void settlement(BlockResources.Settlement settlement) throws IOException {
    resources("STATE UPD", settlement.withLimits(), RowJson::totals);
    if (settlement.newConfig() != null) {
      resources("CONFIG UPD", settlement.newConfig(), RowJson::config);
    }
    resources("STATE UPD", settlement.settled(), RowJson::totals);
  }
}
