package dev.nyala.chain.inspect;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nyala.chain.contract.WasmContracts;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.TransactionType;
import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.action.ContractRunner;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.metering.ExecutionClock;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.query.TransientTransactions;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.platform.memory.HeapBudget;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.wasm.compiler.Instrumentation;
import dev.nyala.wasm.profile.CallTree;
import dev.nyala.wasm.profile.Coverage;
import dev.nyala.wasm.profile.Profiler;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.SequencedMap;
import org.jspecify.annotations.Nullable;

/**
 * Runs a development chain's contracts, and notes what each action did. Only while a profile is
 * being taken does it run instrumented code. Thread-safe.
 */
public final class Inspector implements ContractRunner {
  private static final int MAX_KEPT = 1_000;
  private static final Duration ABI_TIME = Duration.ofSeconds(10);

  private final DetachedDwarf dwarf = new DetachedDwarf();
  private final WasmContracts plain = new WasmContracts(Instrumentation.POSITIONS, dwarf::whole);
  private final WasmContracts probed = new WasmContracts(Instrumentation.PROBES, dwarf::whole);
  private final ProfilingClock clock;
  private final AbiCache abis = new AbiCache(ABI_TIME);

  /** By identity, and gone with the transaction if nobody asks for its result. */
  private final Cache<PackedTransaction, Recording> recordings =
      Caffeine.newBuilder().executor(Runnable::run).weakKeys().build();

  /** Oldest first. */
  private final SequencedMap<Digest, Inspection> kept = new LinkedHashMap<>();

  private long keptBytes;
  private volatile @Nullable Profile session;

  public Inspector(ExecutionClock real) {
    clock = new ProfilingClock(real);
  }

  /** The clock that the chain must bill by. */
  public ExecutionClock clock() {
    return clock;
  }

  /** What deploys a module should pass it through this. */
  public DetachedDwarf dwarf() {
    return dwarf;
  }

  public AbiCache abis() {
    return abis;
  }

  /** From now on, keeps what this pool's transactions do. Call it before others hear of results. */
  public void watch(Chain chain, TransactionPool pool) {
    chain.subscribe(
        new ChainListener() {
          @Override
          public boolean wantsOperations() {
            return true;
          }
        });
    pool.onResult(
        result -> {
          if (result.trace() != null) {
            keep(inspect(result.trace(), chain, false));
          }
        });
  }

  /** A recent transaction, even one that failed or was reverted. */
  public synchronized Optional<Inspection> find(Digest id) {
    return Optional.ofNullable(kept.get(id));
  }

  /** Runs a transaction on the newest state, and undoes it. The thread needs a deep stack. */
  public Inspection dryRun(Chain chain, Transaction transaction, boolean withProfile) {
    Inspection inspection = dryRun(chain, transaction, new Recording(false));
    // Apart, so that the probes are not in the CPU time that is shown.
    return withProfile
        ? inspection.with(dryRun(chain, transaction, new Recording(true)).profile())
        : inspection;
  }

  private Inspection dryRun(Chain chain, Transaction transaction, Recording recording) {
    var packed = PackedTransaction.of(transaction, List.of());
    recordings.put(packed, recording);
    TransactionResult result =
        new TransientTransactions(chain, true, true)
            .dryRun(packed, ProducerPolicy.DEFAULT, CpuBudget.UNLIMITED);
    return inspect(requireNonNull(result.trace()), chain, true);
  }

  /**
   * Counts all that contracts do from now on, but for onblock and dry runs. Drops earlier counts.
   */
  public void startProfile() {
    session = new Profile();
  }

  /** Returns the counts since the start; empty if there was none. */
  public synchronized Optional<Profile> stopProfile() {
    Optional<Profile> taken = Optional.ofNullable(session);
    session = null;
    return taken;
  }

  /** Describes a transaction that has just run, in the pool or beside it. */
  public Inspection inspectionOf(TransactionTrace trace, Chain chain) {
    return find(trace.id()).orElseGet(() -> inspect(trace, chain, false));
  }

  private Inspection inspect(TransactionTrace trace, Chain chain, boolean isDryRun) {
    Recording recording =
        requireNonNullElse(recordings.asMap().remove(trace.transaction()), new Recording(false));
    try (ChainReader reader = chain.read()) {
      return Inspection.of(trace, recording, abis.in(reader.state()), isDryRun);
    }
  }

  @Override
  public void validate(ActionContext context, Bytes code) {
    plain.validate(context, code);
  }

  @Override
  public void run(ActionContext context, AccountMetadataRow receiver) {
    // A block that is executed again, after a revert or a restart, has been seen before.
    if (!context.isSpeculative() || context.transactionType() == TransactionType.IMPLICIT) {
      plain.run(context, receiver);
      return;
    }
    Recording recording =
        recordings.get(context.transaction(), _ -> new Recording(session != null));
    Profiler profiler = recording.profile() == null ? null : profilerFor(context, receiver);
    int firstOperation = context.operations().operations().size();
    long startedAt = context.timer().usedMicros();
    try {
      if (profiler == null) {
        plain.run(context, receiver);
      } else {
        clock.slowly(() -> probed.run(context, receiver, profiler));
      }
    } finally {
      long cpuMicros = Math.max(0, context.timer().usedMicros() - startedAt);
      List<Operation> operations = context.operations().operations();
      var _ =
          context
              .timer()
              .unbilled(
                  () -> {
                    recording.add(
                        context.ordinal(),
                        cpuMicros,
                        operations.subList(firstOperation, operations.size()));
                    if (profiler != null) {
                      count(context, receiver.codeHash(), profiler, recording);
                    }
                    return recording;
                  });
    }
  }

  private Profiler profilerFor(ActionContext context, AccountMetadataRow receiver) {
    Action action = context.action();
    String name = action.account() + "::" + action.name();
    var top =
        new CallTree.Label(
            CallTree.Kind.GROUP,
            context.receiver().toString(),
            context.receiver().equals(action.account())
                ? name
                : context.receiver() + " <- " + name);
    return context.timer().unbilled(() -> new Profiler(probed.mapOf(context, receiver), top));
  }

  private void count(
      ActionContext context, Digest codeHash, Profiler profiler, Recording recording) {
    Coverage coverage = profiler.coverage();
    requireNonNull(recording.profile()).add(codeHash, profiler.calls(), coverage);
    Profile all = session;
    if (all != null && context.transactionType() != TransactionType.DRY_RUN) {
      all.add(codeHash, profiler.calls(), coverage);
    }
  }

  private synchronized void keep(Inspection inspection) {
    Inspection replaced = kept.remove(inspection.trace().id());
    keptBytes += inspection.weight() - (replaced == null ? 0 : replaced.weight());
    kept.put(inspection.trace().id(), inspection);
    while (kept.size() > MAX_KEPT
        || (kept.size() > 1 && keptBytes > HeapBudget.KEPT_TRACES.bytes())) {
      keptBytes -= kept.pollFirstEntry().getValue().weight();
    }
  }
}
