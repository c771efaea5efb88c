package dev.nyala.statehistory.deepmind;

import dev.nyala.chain.execution.operation.RamCause;
import dev.nyala.chain.execution.operation.RamSubject;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.protocol.Name;

/** The words by which a {@code RAM_OP} line says what the RAM is for. */
final class RamLabels {
  private RamLabels() {}

  /** What Firehose calls the operation's unique key. */
  static String keyOf(RamSubject subject) {
    return switch (subject) {
      case RamSubject.Account(var name) -> name.toString();
      case RamSubject.Id(long id) -> Long.toString(id);
      case RamSubject.Table(var table) -> keyOf(table);
      case RamSubject.Row(var table, long primaryKey) -> keyOf(table) + ":" + new Name(primaryKey);
    };
  }

  private static String keyOf(ContractTableRow table) {
    return table.code() + ":" + table.scope() + ":" + table.table();
  }

  /** Three fields: Firehose's namespace, action and operation. */
  static String of(RamCause cause, boolean grows) {
    return switch (cause) {
      case ACCOUNT -> "account add newaccount";
      case CODE -> grows ? "code add setcode" : "code remove setcode";
      case CODE_REPLACED -> "code update setcode";
      case ABI -> grows ? "abi add setabi" : "abi remove setabi";
      case ABI_REPLACED -> "abi update setabi";
      case PERMISSION -> grows ? "auth add updateauth_create" : "auth remove deleteauth";
      case PERMISSION_RESIZED -> "auth update updateauth_update";
      case PERMISSION_LINK -> grows ? "auth_link add linkauth" : "auth_link remove unlinkauth";
      case TABLE -> grows ? "table add create_table" : "table remove remove_table";
      case ROW ->
          grows ? "table_row add primary_index_add" : "table_row remove primary_index_remove";
      case ROW_RESIZED -> "table_row update primary_index_update";
      case ROW_CHANGED_PAYER ->
          grows
              ? "table_row add primary_index_update_add_new_payer"
              : "table_row remove primary_index_update_remove_old_payer";
      case SECONDARY_ROW ->
          grows
              ? "secondary_index add secondary_index_add"
              : "secondary_index remove secondary_index_remove";
      case SECONDARY_ROW_CHANGED_PAYER ->
          grows
              ? "secondary_index add secondary_index_update_add_new_payer"
              : "secondary_index remove secondary_index_remove";
      case DEFERRED_SENT -> "deferred_trx add deferred_trx_add";
      case DEFERRED_SENT_AS_REPLACEMENT -> "deferred_trx update deferred_trx_add";
      case DEFERRED_CANCELLED -> "deferred_trx cancel deferred_trx_cancel";
      case DEFERRED_RETIRED -> "deferred_trx remove deferred_trx_removed";
      case TRANSACTION_DELAYED -> "deferred_trx push deferred_trx_pushed";
      case CORRECTION_REFUNDED -> "deferred_trx correction deferred_trx_ram_correction";
    };
  }
}
