package dev.nyala.node.fork;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.ProtocolStateRow.Activation;
import dev.nyala.chain.state.ResourceConfigRow;
import dev.nyala.chain.state.ResourceStateRow;
import dev.nyala.chain.state.UsageAccumulator;
import dev.nyala.client.ApiException;
import dev.nyala.node.fork.ForkPoint.Access;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.ChainParameter;
import dev.nyala.protocol.genesis.WasmConfig;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.util.Optional;

/** Asks a source for a {@link ForkPoint}. */
final class ForkPoints {
  /** nodeos does not tell it, and no rule reads it. Quotas that fall are taken off it. */
  private static final long UNKNOWN_TOTAL_RAM = 1L << 60;

  private ForkPoints() {}

  /** Without a block, the head; and for that block alone, if the source keeps past state. */
  static ForkPoint ask(SourceApi source, Optional<Long> blockNum) {
    Json info = source.call("get_info", _ -> {});
    ForkPoint point = fromNyala(source, blockNum).orElseGet(() -> fromNodeos(source, info));
    for (Activation activation : point.activations()) {
      if (Feature.withDigest(activation.featureDigest()) == null) {
        throw SourceApi.lacking(
            "the source has the protocol feature %s, which this release lacks. Run one that has it"
                .formatted(activation.featureDigest()));
      }
    }
    return point;
  }

  private static Optional<ForkPoint> fromNyala(SourceApi source, Optional<Long> blockNum) {
    Json state;
    try {
      state = chainState(source, blockNum);
    } catch (ApiException refusal) {
      if (blockNum.isEmpty()) {
        return Optional.empty();
      }
      throw SourceApi.lacking(
          "the source has no state of block %d (%s). Leave --fork-block out, or fork a Nyala whose past-state-blocks reaches it"
              .formatted(blockNum.get(), source.describe(refusal)));
    }
    boolean isExact = state.get("keeps_past_state").bool();
    if (isExact && blockNum.isEmpty()) {
      // The present state may have transactions that no block holds yet.
      return fromNyala(source, Optional.of(state.get("block_id").digest().blockNum()));
    }
    return Optional.of(
        new ForkPoint(
            isExact ? Access.EXACT : Access.RAW,
            state.get("chain_id").digest(),
            state.get("block_id").digest(),
            BlockTimestamp.of(state.get("block_time").text()),
            ChainConfig.read(packed(state, "chain_config")),
            WasmConfig.read(packed(state, "wasm_config")),
            packed(state, "activated_protocol_features").readList(Activation::read),
            ResourceConfigRow.read(packed(state, "resource_config")),
            ResourceStateRow.read(packed(state, "resource_state"))));
  }

  private static Json chainState(SourceApi source, Optional<Long> blockNum) {
    return source.call(
        "get_raw_chain_state", out -> out.optionalField("block_num", blockNum, JsonWriter::number));
  }

  private static ByteReader packed(Json state, String field) {
    return new ByteReader(state.get(field).hex());
  }

  private static ForkPoint fromNodeos(SourceApi source, Json info) {
    if (!info.has("total_cpu_weight")) {
      throw SourceApi.lacking(
          "the source does not tell the chain's total weights. Fork a node of Leap 3.1 or later");
    }
    Json parameters = source.call("get_consensus_parameters", _ -> {});
    ChainConfig config = configOf(parameters.get("chain_config"));
    return new ForkPoint(
        Access.STOCK,
        info.get("chain_id").digest(),
        info.get("head_block_id").digest(),
        BlockTimestamp.of(info.get("head_block_time").text()),
        config,
        parameters.find("wasm_config").map(ForkPoints::wasmOf).orElse(WasmConfig.DEFAULT),
        source
            .call("get_activated_protocol_features", out -> out.field("limit", 1_000))
            .get("activated_protocol_features")
            .list(
                each ->
                    new Activation(
                        each.get("feature_digest").digest(),
                        each.get("activation_block_num").uint32())),
        ResourceConfigRow.GENESIS.following(config),
        new ResourceStateRow(
            UsageAccumulator.ZERO,
            UsageAccumulator.ZERO,
            0,
            0,
            info.get("total_net_weight").int64(),
            info.get("total_cpu_weight").int64(),
            UNKNOWN_TOTAL_RAM,
            info.get("virtual_block_net_limit").int64(),
            info.get("virtual_block_cpu_limit").int64()));
  }

  /** A parameter whose feature is not active is not listed, and has its default. */
  private static ChainConfig configOf(Json json) {
    ChainConfig config = ChainConfig.DEFAULT;
    for (ChainParameter parameter : ChainParameter.ALL) {
      if (json.has(parameter.wireName())) {
        config = config.with(parameter, json.get(parameter.wireName()).int64());
      }
    }
    config.validate();
    return config;
  }

  private static WasmConfig wasmOf(Json json) {
    return new WasmConfig(
        json.get("max_mutable_global_bytes").uint32(),
        json.get("max_table_elements").uint32(),
        json.get("max_section_elements").uint32(),
        json.get("max_linear_memory_init").uint32(),
        json.get("max_func_local_bytes").uint32(),
        json.get("max_nested_structures").uint32(),
        json.get("max_symbol_bytes").uint32(),
        json.get("max_module_bytes").uint32(),
        json.get("max_code_bytes").uint32(),
        json.get("max_pages").uint32(),
        json.get("max_call_depth").uint32());
  }

  /** Refuses a source that is not the one of an earlier run. */
  static void requireSame(SourceApi source, ForkPoint point) {
    boolean isSame =
        source.call("get_info", _ -> {}).get("chain_id").digest().equals(point.chainId())
            && (point.pinnedBlock().isEmpty()
                || chainState(source, point.pinnedBlock())
                    .get("block_id")
                    .digest()
                    .equals(point.blockId()));
    if (!isSame) {
      throw SourceApi.lacking(
          "the cache is of block %s of the chain %s, which %s is not on. Fork that chain, or name a new folder"
              .formatted(point.blockId(), point.chainId(), source.name()));
    }
  }
}
