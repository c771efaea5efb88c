package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.WasmConfig;
import java.util.OptionalLong;

/**
 * The chain's identity and parameters, and the DPoS schedule that waits for its block to be final.
 */
public record GlobalPropertyRow(
    OptionalLong proposedScheduleBlockNum,
    ProducerAuthoritySchedule proposedSchedule,
    ChainConfig configuration,
    Digest chainId,
    WasmConfig wasmConfiguration)
    implements Packable {

  public static GlobalPropertyRow of(StateReader state) {
    return state.require(Tables.GLOBAL_PROPERTIES, Key.EMPTY);
  }

  public static GlobalPropertyRow atGenesis(ChainConfig configuration, Digest chainId) {
    return new GlobalPropertyRow(
        OptionalLong.empty(),
        ProducerAuthoritySchedule.EMPTY,
        configuration,
        chainId,
        WasmConfig.DEFAULT);
  }

  public static GlobalPropertyRow read(ByteReader in) {
    OptionalLong blockNum = in.readBool() ? OptionalLong.of(in.readUint32()) : OptionalLong.empty();
    return new GlobalPropertyRow(
        blockNum,
        ProducerAuthoritySchedule.read(in),
        ChainConfig.read(in),
        in.readDigest(),
        WasmConfig.read(in));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeBool(proposedScheduleBlockNum.isPresent());
    proposedScheduleBlockNum.ifPresent(out::writeUint32);
    out.write(proposedSchedule).write(configuration).writeDigest(chainId).write(wasmConfiguration);
  }

  public GlobalPropertyRow withProposedSchedule(long blockNum, ProducerAuthoritySchedule schedule) {
    return new GlobalPropertyRow(
        OptionalLong.of(blockNum), schedule, configuration, chainId, wasmConfiguration);
  }

  public GlobalPropertyRow withoutProposedSchedule() {
    return new GlobalPropertyRow(
        OptionalLong.empty(),
        ProducerAuthoritySchedule.EMPTY,
        configuration,
        chainId,
        wasmConfiguration);
  }

  public GlobalPropertyRow withConfiguration(ChainConfig changed) {
    return new GlobalPropertyRow(
        proposedScheduleBlockNum, proposedSchedule, changed, chainId, wasmConfiguration);
  }

  public GlobalPropertyRow withChainId(Digest changed) {
    return new GlobalPropertyRow(
        proposedScheduleBlockNum, proposedSchedule, configuration, changed, wasmConfiguration);
  }

  public GlobalPropertyRow withWasmConfiguration(WasmConfig changed) {
    return new GlobalPropertyRow(
        proposedScheduleBlockNum, proposedSchedule, configuration, chainId, changed);
  }
}
