package dev.nyala.chain.contract;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.action.ContractRunner;
import dev.nyala.chain.execution.metering.TransactionTimer;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.host.HostFunctions;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.CodeRow;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.StateReader;
import dev.nyala.platform.memory.HeapBudget;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.genesis.WasmConfig;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.wasm.HostImport;
import dev.nyala.wasm.Trap;
import dev.nyala.wasm.binary.InvalidModuleException;
import dev.nyala.wasm.binary.ModuleLimits;
import dev.nyala.wasm.binary.Modules;
import dev.nyala.wasm.binary.WasmModule;
import dev.nyala.wasm.compiler.Compilations;
import dev.nyala.wasm.compiler.CompiledModule;
import dev.nyala.wasm.compiler.Instrumentation;
import dev.nyala.wasm.compiler.Invocation;
import dev.nyala.wasm.compiler.Linker;
import dev.nyala.wasm.compiler.RunLimits;
import dev.nyala.wasm.profile.ModuleMap;
import dev.nyala.wasm.runtime.Machine;
import dev.nyala.wasm.runtime.Probe;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Validates contracts by the rules in force, and runs them as compiled code. */
public final class WasmContracts implements ContractRunner {
  private static final RunLimits LEGACY_LIMITS = runLimits(WasmConfig.DEFAULT);
  private static final int NOTED_FRAMES_MAX = 32;

  /** What checking a byte of a module takes in warm code. */
  private static final int VALIDATION_NANOS = 5;

  // The allowance that compiling earns: for a function, for each byte of it, and for the first use
  // of a host function in this process, whose Java code is as cold as a contract's.
  private static final long FUNCTION_MICROS = 1_000;
  private static final long CODE_BYTE_MICROS = 50;
  private static final long HOST_FUNCTION_MICROS = 500_000;

  private final CodeCache cache = new CodeCache(HeapBudget.CODE_CACHE.bytes());
  private final Set<String> usedHostFunctions = ConcurrentHashMap.newKeySet();
  private final ThreadLocal<Machine> machines = ThreadLocal.withInitial(Machine::new);
  private final Instrumentation instrumentation;
  private final Function<CodeRow, Bytes> modules;
  private final boolean notesStacks;

  /** As a node runs them. */
  public WasmContracts() {
    this(Instrumentation.NONE, CodeRow::code);
  }

  /**
   * With any instrumentation, a contract's failure comes with a note of the functions that were
   * running.
   *
   * @param modules gives what to run for deployed code; it may differ only in custom sections
   */
  public WasmContracts(Instrumentation instrumentation, Function<CodeRow, Bytes> modules) {
    this.modules = modules;
    this.instrumentation = instrumentation;
    notesStacks = instrumentation != Instrumentation.NONE;
  }

  /** What a probe needs to follow the receiver's code, which must have {@code PROBES}. */
  public ModuleMap mapOf(ActionContext context, AccountMetadataRow receiver) {
    return loaded(context, receiver).module().map();
  }

  /** Runs the receiver's code while a probe follows it. */
  public void run(ActionContext context, AccountMetadataRow receiver, Probe probe) {
    machines.get().follow(probe);
    try {
      run(context, receiver);
    } finally {
      machines.get().follow(Probe.NONE);
    }
  }

  @Override
  public void run(ActionContext context, AccountMetadataRow receiver) {
    Machine machine = machines.get();
    machine.recordFailures(notesStacks);
    context.setMemory(machine.memory());
    Action action = context.action();
    RunLimits limits =
        context.has(Feature.CONFIGURABLE_WASM_LIMITS2)
            ? runLimits(wasmConfig(context))
            : LEGACY_LIMITS;
    LoadedContract contract = loaded(context, receiver);
    CompiledModule module = contract.module();
    context.timer().noteCode(contract.allowances().of(action.name()));
    Runnable deadline =
        () -> {
          context.countWork(machine.takeWork());
          context.checkDeadline();
        };
    try {
      module.apply(
          machine,
          new Invocation(
              context.receiver().bits(),
              action.account().bits(),
              action.name().bits(),
              context,
              deadline,
              limits));
    } catch (Trap trap) {
      ChainException error =
          ErrorCode.WASM_EXECUTION_ERROR.because(
              "the contract on " + context.receiver() + " trapped: " + trap.getMessage());
      noteStack(error, context, module, trap);
      throw error;
    } catch (ChainException error) {
      noteStack(error, context, module, machine.failureSite());
      throw error;
    } finally {
      context.countWork(machine.takeWork());
    }
  }

  private void noteStack(
      ChainException error,
      ActionContext context,
      CompiledModule module,
      @Nullable Throwable site) {
    if (!notesStacks || site == null) {
      return;
    }
    List<String> frames = context.timer().unbilled(() -> module.stackTrace(site));
    var note = new StringBuilder("WebAssembly stack of " + context.receiver() + ":");

    frames.stream().limit(NOTED_FRAMES_MAX).forEach(frame -> note.append("\n  at ").append(frame));
    if (frames.size() > NOTED_FRAMES_MAX) {
      note.append("\n  and ").append(frames.size() - NOTED_FRAMES_MAX).append(" more");
    }
    error.addNote(note.toString());
  }

  @Override
  public void validate(ActionContext context, Bytes code) {
    context.countWork((long) VALIDATION_NANOS * code.size());
    ProtocolStateRow protocol = ProtocolStateRow.of(context.state());
    Linker allowed = (module, name) -> linkIfAllowed(protocol, module, name);
    try {
      allowed.link(
          context.has(Feature.CONFIGURABLE_WASM_LIMITS2)
              ? Modules.validate(code.unsafeArray(), moduleLimits(wasmConfig(context)))
              : Modules.validateLegacy(code.unsafeArray(), context.isSpeculative()));
    } catch (InvalidModuleException invalid) {
      ErrorCode error =
          switch (invalid.kind()) {
            case INVALID -> ErrorCode.WASM_SERIALIZATION_ERROR;
            case LEGACY_CONSTRAINT -> ErrorCode.WASM_EXECUTION_ERROR;
          };
      throw error.because(String.valueOf(invalid.getMessage()));
    }
  }

  private LoadedContract loaded(ActionContext context, AccountMetadataRow account) {
    LoadedContract known = cache.get(account.codeHash());
    return known != null ? known : context.timer().unbilled(() -> load(context.state(), account));
  }

  private LoadedContract load(StateReader state, AccountMetadataRow account) {
    Digest codeHash = account.codeHash();
    CodeRow row = CodeRow.of(state, account);
    try {
      WasmModule module = Modules.load(modules.apply(row).unsafeArray());
      var allowances = new ActionAllowances();
      Compilations compilations =
          (function, work) -> compile(codeHash, allowances, module, function, work);
      var contract =
          new LoadedContract(
              CompiledModule.of(module, WasmContracts::link, compilations, instrumentation),
              allowances);
      cache.put(codeHash, contract, other -> state.get(Tables.CODE, CodeRow.key(other)) != null);
      return contract;
    } catch (InvalidModuleException invalid) {
      // The legacy rules let a few modules be deployed that cannot be run.
      throw ErrorCode.WASM_EXECUTION_ERROR.because(
          "the contract cannot be loaded: " + invalid.getMessage());
    }
  }

  private static @Nullable HostImport linkIfAllowed(
      ProtocolStateRow protocol, String module, String name) {
    if (protocol.allowsImport(name)) {
      return link(module, name);
    }
    HostFunctions.Entry entry = HostFunctions.named(name);
    if (module.equals("env") && (entry == null || entry.dialect() != ChainDialect.STOCK)) {
      throw new UnsupportedException(
          ErrorCode.WASM_SERIALIZATION_ERROR,
          "the import env."
              + HostFunctions.printable(name)
              + " is unresolveable"
              + (entry == null ? "" : ": only WAX has it, and a private WAX chain needs --wax"));
    }
    return null;
  }

  /** As in nodeos, compiling is not billed. The new code then runs cold for a while. */
  private void compile(
      Digest codeHash,
      ActionAllowances allowances,
      WasmModule module,
      int function,
      Runnable work) {
    if (!(machines.get().context instanceof ActionContext context)) {
      work.run(); // The module is being loaded.
      return;
    }
    TransactionTimer timer = context.timer();
    timer.unbilled(
        () -> {
          work.run();
          return function;
        });
    cache.reweigh(codeHash);
    Name action = context.action().name();
    allowances.grant(action, allowanceFor(module, function));
    timer.noteCode(allowances.of(action));
  }

  private long allowanceFor(WasmModule module, int function) {
    if (function == WasmModule.NO_FUNCTION) {
      return FUNCTION_MICROS;
    }
    if (module.isImported(function)) {
      boolean isFirstUse = usedHostFunctions.add(module.imports().get(function).name());
      return isFirstUse ? HOST_FUNCTION_MICROS : FUNCTION_MICROS;
    }
    WasmModule.Body body = module.body(function);
    return FUNCTION_MICROS + CODE_BYTE_MICROS * (body.end() - body.start());
  }

  private static @Nullable HostImport link(String module, String name) {
    HostFunctions.Entry entry = module.equals("env") ? HostFunctions.named(name) : null;
    return entry == null ? null : entry.link();
  }

  private static WasmConfig wasmConfig(ActionContext context) {
    return GlobalPropertyRow.of(context.state()).wasmConfiguration();
  }

  private static RunLimits runLimits(WasmConfig config) {
    return new RunLimits(config.maxPages(), config.maxCallDepth());
  }

  private static ModuleLimits moduleLimits(WasmConfig config) {
    return new ModuleLimits(
        config.maxMutableGlobalBytes(),
        config.maxTableElements(),
        config.maxSectionElements(),
        config.maxLinearMemoryInit(),
        config.maxFuncLocalBytes(),
        config.maxNestedStructures(),
        config.maxSymbolBytes(),
        config.maxModuleBytes(),
        config.maxCodeBytes(),
        config.maxPages());
  }
}
