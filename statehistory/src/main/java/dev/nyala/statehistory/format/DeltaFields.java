package dev.nyala.statehistory.format;

import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.CodeRow;
import dev.nyala.chain.state.ElasticLimit;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.Ratio;
import dev.nyala.chain.state.ResourceConfigRow;
import dev.nyala.chain.state.ResourceStateRow;
import dev.nyala.chain.state.ResourceUsageRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.chain.state.UsageAccumulator;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.WasmConfig;
import java.util.List;

/**
 * Reads back the {@link DeltaRow#fields} of rows whose form in a delta is not their form in a
 * snapshot. What deltas leave out, such as ids and sequence numbers, is zero.
 */
public final class DeltaFields {
  private DeltaFields() {}

  public static AccountMetadataRow accountMetadata(ByteReader in) {
    var row = AccountMetadataRow.ofNewAccount(in.readName()).withPrivileged(in.readBool());
    TimePoint lastCodeUpdate = in.readTimePoint();
    Digest codeHash = in.readOptional(DeltaFields::codeHash).orElse(Digest.ZERO);
    return new AccountMetadataRow(
        row.name(), 0, 0, 0, 0, codeHash, lastCodeUpdate, row.flags(), 0, 0);
  }

  public static CodeRow code(ByteReader in) {
    return new CodeRow(0, codeHash(in), in.readBytes(), 0, 0, 0, 0);
  }

  private static Digest codeHash(ByteReader in) {
    in.skip(2); // The VM's type and version, which are always 0.
    return in.readDigest();
  }

  /** Reads what follows the contract, the scope and the table. */
  public static SecondaryRow secondaryRow(SecondaryKind kind, ByteReader in) {
    SecondaryRow shown = SecondaryRow.read(kind, 0, in);
    var key = new ByteWriter(kind.size());
    RowFormats.secondaryKey(key, kind, shown.secondaryKey());
    return new SecondaryRow(0, shown.primaryKey(), shown.payer(), key.toBytes());
  }

  /** Without the proposed schedule. Older logs lack the parameters that later features added. */
  public static GlobalPropertyRow globalProperty(ByteReader in) {
    var _ = in.readOptional(ByteReader::readUint32);
    var _ = ProducerAuthoritySchedule.read(in);
    ChainConfig config =
        in.readVariantIndex(2) == 0 ? ChainConfig.readV0(in) : ChainConfig.read(in);
    var row = GlobalPropertyRow.atGenesis(config, in.readDigest());
    return in.hasRemaining() ? row.withWasmConfiguration(WasmConfig.read(versioned(in))) : row;
  }

  public static ProtocolStateRow protocolState(ByteReader in) {
    return new ProtocolStateRow(
        in.readList(each -> ProtocolStateRow.Activation.read(versioned(each))),
        List.of(),
        List.of(),
        0);
  }

  public static PermissionRow permission(ByteReader in) {
    Name owner = in.readName();
    Name name = in.readName();
    return new PermissionRow(0, in.readName(), owner, name, in.readTimePoint(), Authority.read(in));
  }

  public static ResourceUsageRow resourceUsage(ByteReader in) {
    return new ResourceUsageRow(in.readName(), usage(in), usage(in), in.readUint64());
  }

  public static ResourceStateRow resourceState(ByteReader in) {
    return new ResourceStateRow(
        usage(in),
        usage(in),
        0,
        0,
        in.readUint64(),
        in.readUint64(),
        in.readUint64(),
        in.readUint64(),
        in.readUint64());
  }

  public static ResourceConfigRow resourceConfig(ByteReader in) {
    return new ResourceConfigRow(
        elasticLimit(in), elasticLimit(in), in.readUint32(), in.readUint32());
  }

  private static UsageAccumulator usage(ByteReader in) {
    return UsageAccumulator.read(versioned(in));
  }

  private static ElasticLimit elasticLimit(ByteReader in) {
    return new ElasticLimit(
        versioned(in).readUint64(),
        in.readUint64(),
        in.readUint32(),
        in.readUint32(),
        Ratio.read(versioned(in)),
        Ratio.read(versioned(in)));
  }

  private static ByteReader versioned(ByteReader in) {
    in.readVariantIndex(1);
    return in;
  }
}
