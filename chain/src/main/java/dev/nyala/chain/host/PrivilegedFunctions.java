package dev.nyala.chain.host;

import static dev.nyala.chain.host.HostFunction.Access.PRIVILEGED;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.host.HostFunction.Pointer;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.ChainParameter;
import dev.nyala.protocol.genesis.WasmConfig;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** How the system contract governs features, accounts' resources and the chain's parameters. */
public final class PrivilegedFunctions {
  private static final int WASM_CONFIG_VERSION = 0;

  private PrivilegedFunctions() {}

  /** This and {@code activate_feature} have never done anything, but contracts may import them. */
  @HostFunction(name = "is_feature_active", access = PRIVILEGED)
  public static boolean isFeatureActive(ActionContext context, long feature) {
    return false;
  }

  @HostFunction(name = "activate_feature", access = PRIVILEGED)
  @SuppressWarnings("DoNotCallSuggester") // Contracts call it.
  public static void activateFeature(ActionContext context, long feature) {
    throw ErrorCode.UNSUPPORTED_FEATURE.because(
        "use preactivate_feature instead of activate_feature");
  }

  @HostFunction(
      name = "preactivate_feature",
      access = PRIVILEGED,
      feature = Feature.PREACTIVATE_FEATURE)
  public static void preactivateFeature(ActionContext context, @Pointer(32) MemorySpan digest) {
    requireWritable(context);
    context.preactivate(digest.reader().readDigest());
  }

  @HostFunction(name = "is_privileged", access = PRIVILEGED)
  public static boolean isPrivileged(ActionContext context, Name account) {
    return AccountMetadataRow.require(context.state(), account).isPrivileged();
  }

  @HostFunction(name = "set_privileged", access = PRIVILEGED)
  public static void setPrivileged(ActionContext context, Name account, int privileged) {
    requireWritable(context);
    AccountMetadataRow row = AccountMetadataRow.require(context.state(), account);
    context.state().update(Tables.ACCOUNT_METADATA, row.withPrivileged(privileged != 0));
  }

  @HostFunction(name = "get_resource_limits", access = PRIVILEGED)
  public static void getResourceLimits(
      ActionContext context,
      Name account,
      @Pointer(8) MemorySpan ram,
      @Pointer(8) MemorySpan net,
      @Pointer(8) MemorySpan cpu) {
    ResourceLimitsRow limits = ResourceLimits.limitsOf(context.state(), account);
    MemorySpan[] targets = {ram, net, cpu};
    long[] values = {limits.ramBytes(), limits.netWeight(), limits.cpuWeight()};
    for (boolean late : new boolean[] {false, true}) {
      for (int i = 0; i < targets.length; i++) {
        if (targets[i].isWrittenLate() == late) {
          targets[i].put(values[i]);
        }
      }
    }
  }

  @HostFunction(name = "set_resource_limits", access = PRIVILEGED)
  public static void setResourceLimits(
      ActionContext context, Name account, long ram, long net, long cpu) {
    requireWritable(context);
    if (ram < -1 || net < -1 || cpu < -1) {
      throw ErrorCode.WASM_EXECUTION_ERROR.because("a resource limit is -1, for none, or more");
    }
    context.setResourceLimits(account, ram, net, cpu);
  }

  @HostFunction(name = "get_blockchain_parameters_packed", access = PRIVILEGED)
  public static int getBlockchainParameters(ActionContext context, MemorySpan buffer) {
    var out = new ByteWriter();
    context.config().writeV0(out);
    return buffer.length() == 0 || buffer.length() >= out.size()
        ? buffer.putIfFits(out.toArray())
        : 0;
  }

  @HostFunction(name = "set_blockchain_parameters_packed", access = PRIVILEGED)
  public static void setBlockchainParameters(ActionContext context, MemorySpan packed) {
    requireWritable(context);
    configure(context, packed.unpack(in -> context.config().overwrite(ChainParameter.V0, in)));
  }

  @HostFunction(
      name = "get_parameters_packed",
      access = PRIVILEGED,
      guardsItself = true,
      feature = Feature.BLOCKCHAIN_PARAMETERS)
  public static int getParameters(ActionContext context, MemorySpan packedIds, MemorySpan buffer) {
    MemorySpan.requireDisjoint(packedIds, buffer);
    HostArguments.requirePrivilege(context);
    List<Long> ids = packedIds.unpack(in -> in.readList(ByteReader::readVarUint32));
    var seen = EnumSet.noneOf(ChainParameter.class);
    var out = new ByteWriter().writeListSize(ids.size());
    for (long id : ids) {
      ChainParameter parameter = parameter(context, id, seen);
      parameter.writeValue(out.writeVarUint32(id), context.config().get(parameter));
    }
    if (buffer.length() != 0 && buffer.length() < out.size()) {
      throw ErrorCode.CONFIG_PARSE_ERROR.because(
          "these parameters need a buffer of " + out.size() + " bytes");
    }
    return buffer.putIfFits(out.toArray());
  }

  @HostFunction(
      name = "set_parameters_packed",
      access = PRIVILEGED,
      feature = Feature.BLOCKCHAIN_PARAMETERS)
  public static void setParameters(ActionContext context, MemorySpan packed) {
    requireWritable(context);
    ByteReader in = packed.reader();
    ChainConfig config = context.config();
    var seen = EnumSet.noneOf(ChainParameter.class);
    for (long left = in.readVarUint32(); left > 0; left--) {
      ChainParameter parameter = parameter(context, in.readVarUint32(), seen);
      config = config.with(parameter, parameter.readValue(in));
    }
    configure(context, config);
  }

  @HostFunction(
      name = "get_wasm_parameters_packed",
      access = PRIVILEGED,
      feature = Feature.CONFIGURABLE_WASM_LIMITS2)
  public static int getWasmParameters(ActionContext context, MemorySpan buffer, int maxVersion) {
    WasmConfig config = GlobalPropertyRow.of(context.state()).wasmConfiguration();
    return buffer.putIfFits(
        new ByteWriter().writeUint32(WASM_CONFIG_VERSION).write(config).toArray());
  }

  @HostFunction(
      name = "set_wasm_parameters_packed",
      access = PRIVILEGED,
      feature = Feature.CONFIGURABLE_WASM_LIMITS2)
  public static void setWasmParameters(ActionContext context, MemorySpan packed) {
    requireWritable(context);
    ByteReader in = packed.reader();
    long version = in.readUint32();
    if (version != WASM_CONFIG_VERSION) {
      throw ErrorCode.WASM_CONFIG_UNKNOWN_VERSION.because(
          "WebAssembly parameters have version 0, not " + version);
    }
    WasmConfig config = WasmConfig.read(in);
    config.validate();
    context
        .state()
        .update(
            Tables.GLOBAL_PROPERTIES,
            GlobalPropertyRow.of(context.state()).withWasmConfiguration(config));
  }

  static void requireWritable(ActionContext context) {
    if (context.isReadOnly()) {
      throw ErrorCode.WASM_EXECUTION_ERROR.because(
          "a read-only transaction may not call a host function that changes the chain");
    }
  }

  private static ChainParameter parameter(
      ActionContext context, long id, Set<ChainParameter> seen) {
    if (id >= ChainParameter.ALL.size() || !seen.add(ChainParameter.ALL.get((int) id))) {
      throw ErrorCode.CONFIG_PARSE_ERROR.because("parameter " + id + " is unknown or listed twice");
    }
    ChainParameter parameter = ChainParameter.ALL.get((int) id);
    if (parameter == ChainParameter.MAX_ACTION_RETURN_VALUE_SIZE
        && !context.has(Feature.ACTION_RETURN_VALUE)) {
      throw ErrorCode.UNSUPPORTED_FEATURE.because(
          parameter.wireName() + " needs ACTION_RETURN_VALUE");
    }
    return parameter;
  }

  private static void configure(ActionContext context, ChainConfig config) {
    config.validate();
    context
        .state()
        .update(
            Tables.GLOBAL_PROPERTIES,
            GlobalPropertyRow.of(context.state()).withConfiguration(config));
  }
}
