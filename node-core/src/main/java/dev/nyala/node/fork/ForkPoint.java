package dev.nyala.node.fork;

import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.host.HostFunctions;
import dev.nyala.chain.state.BlockSummaryRow;
import dev.nyala.chain.state.ChainConstants;
import dev.nyala.chain.state.DynamicGlobalPropertyRow;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.ProtocolStateRow.Activation;
import dev.nyala.chain.state.ResourceConfigRow;
import dev.nyala.chain.state.ResourceStateRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.WasmConfig;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The source's block that a fork goes on from, with the state that is the whole chain's. */
public record ForkPoint(
    Access access,
    Digest chainId,
    Digest blockId,
    BlockTimestamp time,
    ChainConfig config,
    WasmConfig wasm,
    List<Activation> activations,
    ResourceConfigRow resourceConfig,
    ResourceStateRow resources)
    implements Packable {

  /** What the source can be asked for. */
  public enum Access {
    /** nodeos's routes, at whichever block is its head. */
    STOCK,
    /** Nyala's routes, at whichever block is its head. */
    RAW,
    /** Nyala's routes, at this very block. */
    EXACT
  }

  static ForkPoint read(ByteReader in) {
    return new ForkPoint(
        Access.valueOf(in.readString()),
        in.readDigest(),
        in.readDigest(),
        in.readBlockTimestamp(),
        ChainConfig.read(in),
        WasmConfig.read(in),
        in.readList(Activation::read),
        ResourceConfigRow.read(in),
        ResourceStateRow.read(in));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeString(access.name()).writeDigest(chainId).writeDigest(blockId);
    out.writeBlockTimestamp(time).write(config).write(wasm).writeList(activations);
    out.write(resourceConfig).write(resources);
  }

  public long blockNum() {
    return blockId.blockNum();
  }

  /** The {@code block_num} to ask the source for, if it can answer for one. */
  Optional<Long> pinnedBlock() {
    return access == Access.EXACT ? Optional.of(blockNum()) : Optional.empty();
  }

  FeatureSet features() {
    return FeatureSet.ofDigests(activations.stream().map(Activation::featureDigest).toList());
  }

  /** A header with the block's number and time. A source need not have the block itself. */
  BlockHeader header() {
    byte[] previous = ByteBuffer.allocate(Digest.SIZE).putInt((int) (blockNum() - 1)).array();
    return new BlockHeader(
        time,
        SystemNames.EOSIO,
        0,
        Digest.fromBytes(previous),
        Digest.ZERO,
        blockId,
        0,
        Optional.empty(),
        List.of());
  }

  /** Fills an empty state with the rows that are never fetched. */
  void seed(WritableState state, Digest ownChainId) {
    var imports = new ArrayList<>(HostFunctions.genesisNames(ChainDialect.of(chainId)));
    features().toList().forEach(feature -> imports.addAll(HostFunctions.namesAddedBy(feature)));
    long keyTypes =
        features().has(Feature.WEBAUTHN_KEY)
            ? ChainConstants.WEBAUTHN_KEY_TYPES
            : ChainConstants.GENESIS_KEY_TYPES;
    state.insert(
        Tables.PROTOCOL_STATE, new ProtocolStateRow(activations, List.of(), imports, keyTypes));
    state.insert(
        Tables.GLOBAL_PROPERTIES,
        GlobalPropertyRow.atGenesis(config, ownChainId).withWasmConfiguration(wasm));
    state.insert(Tables.DYNAMIC_GLOBAL_PROPERTIES, new DynamicGlobalPropertyRow(0));
    state.insert(Tables.RESOURCE_CONFIG, resourceConfig);
    state.insert(Tables.RESOURCE_STATE, resources.withPendingUsage(0, 0));
    state.insert(Tables.PERMISSIONS, PermissionRow.RESERVED);
    BlockSummaryRow.remember(state, header().id());
  }
}
