package dev.nyala.statehistory.format;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.CodeRow;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.ElasticLimit;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.KeyValueRow;
import dev.nyala.chain.state.PermissionLinkRow;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.ResourceConfigRow;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.state.ResourceStateRow;
import dev.nyala.chain.state.ResourceUsageRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;

/**
 * The system tables' rows as state history shows them. Each {@link #versioned} part is a variant in
 * its ABI.
 */
final class RowFormats {
  private static final int V1 = 1;

  private RowFormats() {}

  static void account(ByteWriter out, AccountRow row) {
    versioned(out).write(row);
  }

  static void accountMetadata(ByteWriter out, AccountMetadataRow row) {
    versioned(out).writeName(row.name()).writeBool(row.isPrivileged());
    out.writeTimePoint(row.lastCodeUpdate()).writeBool(row.hasCode());
    if (row.hasCode()) {
      out.writeUint8(row.vmType()).writeUint8(row.vmVersion()).writeDigest(row.codeHash());
    }
  }

  static void code(ByteWriter out, CodeRow row) {
    versioned(out).writeUint8(row.vmType()).writeUint8(row.vmVersion());
    out.writeDigest(row.codeHash()).writeBytes(row.code());
  }

  static void contractTable(ByteWriter out, ContractTableRow table) {
    place(out, table).writeName(table.payer());
  }

  static void contractRow(ByteWriter out, ContractTableRow table, ContractRow row) {
    place(out, table).write(row);
  }

  static void secondaryRow(
      ByteWriter out, ContractTableRow table, SecondaryKind kind, SecondaryRow row) {
    place(out, table).writeUint64(row.primaryKey()).writeName(row.payer());
    secondaryKey(out, kind, row.secondaryKey());
  }

  /** Turns a contract's key into a delta's, and back. */
  static void secondaryKey(ByteWriter out, SecondaryKind kind, Bytes key) {
    if (kind != SecondaryKind.UINT256) {
      out.writeRaw(key);
      return;
    }
    // Shown as a checksum256, so each little-endian half is reversed.
    int lastOfHalf = key.size() / 2 - 1;
    for (int i = 0; i < key.size(); i++) {
      out.writeUint8(Byte.toUnsignedInt(key.get(i ^ lastOfHalf)));
    }
  }

  static void keyValue(ByteWriter out, KeyValueRow row) {
    versioned(out).write(row);
  }

  static void globalProperty(ByteWriter out, GlobalPropertyRow row) {
    out.writeVarUint32(V1).writeBool(row.proposedScheduleBlockNum().isPresent());
    row.proposedScheduleBlockNum().ifPresent(out::writeUint32);
    out.write(row.proposedSchedule()).writeVarUint32(V1).write(row.configuration());
    out.writeDigest(row.chainId());
    versioned(out).write(row.wasmConfiguration());
  }

  static void generatedTransaction(ByteWriter out, GeneratedTransactionRow row) {
    versioned(out).writeName(row.sender()).writeUint128(row.senderId()).writeName(row.payer());
    out.writeDigest(row.trxId()).writeLargeBytes(row.packedTrx());
  }

  static void protocolState(ByteWriter out, ProtocolStateRow row) {
    versioned(out)
        .writeList(
            row.activatedProtocolFeatures(), (to, activation) -> versioned(to).write(activation));
  }

  static void permission(ByteWriter out, PermissionRow row) {
    versioned(out).writeName(row.owner()).writeName(row.name()).writeName(row.parent());
    out.writeTimePoint(row.lastUpdated()).write(row.auth());
  }

  static void permissionLink(ByteWriter out, PermissionLinkRow row) {
    versioned(out).write(row);
  }

  static void resourceLimits(ByteWriter out, ResourceLimitsRow row) {
    versioned(out).write(row);
  }

  static void resourceUsage(ByteWriter out, ResourceUsageRow row) {
    versioned(out).writeName(row.owner());
    versioned(out).write(row.netUsage());
    versioned(out).write(row.cpuUsage());
    out.writeUint64(row.ramUsage());
  }

  static void resourceState(ByteWriter out, ResourceStateRow row) {
    versioned(out);
    versioned(out).write(row.averageBlockNetUsage());
    versioned(out).write(row.averageBlockCpuUsage());
    out.writeUint64(row.totalNetWeight())
        .writeUint64(row.totalCpuWeight())
        .writeUint64(row.totalRamBytes());
    out.writeUint64(row.virtualNetLimit()).writeUint64(row.virtualCpuLimit());
  }

  static void resourceConfig(ByteWriter out, ResourceConfigRow row) {
    versioned(out);
    elasticLimit(out, row.cpuLimitParameters());
    elasticLimit(out, row.netLimitParameters());
    out.writeUint32(row.accountCpuUsageAverageWindow())
        .writeUint32(row.accountNetUsageAverageWindow());
  }

  private static void elasticLimit(ByteWriter out, ElasticLimit limit) {
    versioned(out).writeUint64(limit.target()).writeUint64(limit.max());
    out.writeUint32(limit.periods()).writeUint32(limit.maxMultiplier());
    versioned(out).write(limit.contractRate());
    versioned(out).write(limit.expandRate());
  }

  private static ByteWriter place(ByteWriter out, ContractTableRow table) {
    return versioned(out).writeName(table.code()).writeName(table.scope()).writeName(table.table());
  }

  /** Begins the first alternative of a variant. */
  @CanIgnoreReturnValue
  private static ByteWriter versioned(ByteWriter out) {
    return out.writeVarUint32(0);
  }
}
