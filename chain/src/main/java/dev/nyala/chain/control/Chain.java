package dev.nyala.chain.control;

import dev.nyala.chain.block.BlockRunner;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.fork.ForkTree;
import dev.nyala.chain.consensus.voting.Finalizers;
import dev.nyala.chain.execution.Interruption;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateView;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A node's copy of the chain: takes blocks and votes, follows the best fork, and shows frozen views
 * of the result.
 *
 * <p>Any thread may call it, except for the methods that say they belong to the chain's loop.
 */
public final class Chain {
  private final Digest chainId;
  private final ChainSettings settings;
  private final ChainRuntime runtime;
  private final ChainStorage storage;
  private final Database database;
  private final ExecutionServices services;
  private final ChainListeners listeners = new ChainListeners();
  private final Interruption shutdown = new Interruption();
  private final ForkDatabase forks;
  private final UnsupportedBlocks unsupported;
  private final ChainPersistence persistence;
  private final VoteProcessor votes;
  private final BlockPrevalidator prevalidator;
  private final Head head;
  private final HeadDriver driver;
  private final OwnBlocks production;
  private final BlockArchive blocks;

  /**
   * Opens the chain at the database's checkpoint, which {@link ChainStart} makes for a new one.
   * Subscribe, then call {@link #catchUp}.
   */
  public Chain(
      ChainSettings settings,
      ChainRuntime runtime,
      ChainStorage storage,
      ExecutionServices services,
      Finalizers finalizers) {
    this(
        settings,
        runtime,
        storage,
        services,
        finalizers,
        ChainStart.Resumption.atCheckpoint(storage.database()));
  }

  /** Opens the chain at a block that counts as final from then on. */
  public Chain(
      ChainSettings settings,
      ChainRuntime runtime,
      ChainStorage storage,
      ExecutionServices services,
      Finalizers finalizers,
      ChainStart.Resumption from) {
    this.settings = settings;
    this.runtime = runtime;
    this.storage = storage;
    this.services = services;
    database = storage.database();
    var start = new CheckpointMetadata(from.chainId(), from.block());
    chainId = start.chainId();
    forks = new ForkDatabase(start.state(), ForkBlock.executed(null, from.root()));
    var bodies = new BlockBodies(storage);
    unsupported = new UnsupportedBlocks(forks, bodies);
    var runner = new BlockRunner(services, database, runtime.loop(), runtime.execution());
    var branch = new HeadBranch(forks.root(), database, runner, bodies, runtime);
    persistence = new ChainPersistence(start, storage, runtime, forks, bodies, branch, listeners);
    blocks = new BlockArchive(forks, bodies, storage.log(), this::view);
    votes = new VoteProcessor(settings, runtime, finalizers, forks, persistence, listeners);
    head =
        new Head(chainId, settings, runner, forks, bodies, branch, persistence, votes, listeners);
    driver =
        new HeadDriver(
            settings,
            runtime,
            head,
            forks,
            unsupported,
            bodies,
            persistence,
            listeners,
            this::isCheckingBlocks);
    production = new OwnBlocks(settings.readMode(), head, driver);
    prevalidator =
        new BlockPrevalidator(
            chainId,
            settings,
            services.features(),
            runtime,
            forks,
            unsupported,
            this::accept,
            driver::wake);
  }

  public Digest chainId() {
    return chainId;
  }

  public ChainSettings settings() {
    return settings;
  }

  public ChainRuntime runtime() {
    return runtime;
  }

  /** What executes transactions, for those that run on a view and are never kept. */
  public ExecutionServices services() {
    return services;
  }

  public Database database() {
    return database;
  }

  /** Blocks by number or id, reversible or not. */
  public BlockArchive blocks() {
    return blocks;
  }

  public VoteProcessor voting() {
    return votes;
  }

  public void subscribe(ChainListener listener) {
    listeners.add(listener);
  }

  public void unsubscribe(ChainListener listener) {
    listeners.remove(listener);
  }

  public ChainView view() {
    return head.view();
  }

  /** Reads the state that the API shows, which may include the pending block. */
  public ChainReader read() {
    return read(view -> database.tryView(view.root()));
  }

  /** Reads the state after the head block. */
  public ChainReader readHead() {
    return read(view -> database.tryView(view.headRoot()));
  }

  /** As {@link #readHead}, for a pass over the whole state: the reader may stay open for hours. */
  public ChainReader scanHead() {
    return read(view -> database.tryLongView(view.headRoot()));
  }

  private ChainReader read(Function<ChainView, @Nullable StateView> open) {
    while (true) {
      ChainView view = view();
      // A checkpoint can pass a view only after a newer one has been published.
      StateView state = open.apply(view);
      if (state != null) {
        return new ChainReader(view, state);
      }
    }
  }

  /**
   * Applies what the block log and the journal hold beyond the checkpoint. If a reversible block
   * seems never to end, the chain is left {@linkplain #pauseAt paused} before it.
   *
   * @param origin how far the log's blocks are trusted
   */
  public CompletableFuture<Void> catchUp(BlockOrigin origin) {
    return StartupReplay.run(this, driver, storage, origin)
        .thenRun(() -> votes.start(view().irreversible()));
  }

  /**
   * Takes a block from a peer or a client. Its children may follow at once, without waiting for the
   * answer, which comes before the block is executed.
   */
  public CompletableFuture<BlockReception> receive(SignedBlock block) {
    return liesPastTheEnd(block)
        ? CompletableFuture.completedFuture(new BlockReception.Busy())
        : receive(block, BlockOrigin.PEER);
  }

  /**
   * The next start would apply such a block. In irreversible mode the head needs later blocks, up
   * to the one that makes the last one final.
   */
  private boolean liesPastTheEnd(SignedBlock block) {
    long last = settings.terminateAt();
    if (view().head().blockNum() >= last) {
      return true;
    }
    if (block.blockNum() <= last) {
      return false;
    }
    if (settings.readMode() != ReadMode.IRREVERSIBLE) {
      return true;
    }
    BlockState parent = prevalidator.stateOf(block.header().previous());
    return parent != null && parent.irreversibleNum() >= last;
  }

  /**
   * Takes a block and waits until it has been applied, if it is going to be.
   *
   * @return why it was refused, or why the branch that it made the best one was
   */
  public CompletableFuture<Optional<ChainException>> offer(SignedBlock block) {
    var rejection = new AtomicReference<@Nullable ChainException>();
    var listener =
        new ChainListener() {
          @Override
          public void onBlockRejected(SignedBlock rejected, ChainException error) {
            rejection.compareAndSet(null, error);
          }
        };
    subscribe(listener);
    return receive(block)
        .thenApply(
            reception ->
                reception instanceof BlockReception.Duplicate ? offeredAgain(block) : reception)
        .thenCompose(
            reception ->
                settled()
                    .thenApply(
                        _ ->
                            reception
                                .refusal(block)
                                .or(() -> Optional.ofNullable(rejection.get()))))
        .whenComplete((_, _) -> unsubscribe(listener));
  }

  /** Once Savanna has taken over, nodeos does not even recognise the DPoS blocks that it holds. */
  private BlockReception offeredAgain(SignedBlock block) {
    if (!block.header().isProperSavanna() && forks.hasSwitchedToSavanna()) {
      return new BlockReception.Unlinkable();
    }
    driver.onBlock();
    return new BlockReception.Duplicate();
  }

  CompletableFuture<BlockReception> receive(SignedBlock block, BlockOrigin origin) {
    return prevalidator.receive(block, origin);
  }

  private BlockReception accept(SignedBlock block, BlockState state, ForkBlock contents) {
    ForkTree.Added added;
    try {
      added = forks.add(state, contents);
    } catch (ChainException error) {
      return new BlockReception.Invalid(error);
    }
    if (added == null) {
      return Objects.requireNonNullElseGet(
          unsupported.follow(block), BlockReception.Unlinkable::new);
    }
    if (added == ForkTree.Added.DUPLICATE) {
      return new BlockReception.Duplicate();
    }
    if (added == ForkTree.Added.BETTER_FORK) {
      driver.onBetterFork();
    }
    if (!contents.isKnownFinal()) {
      listeners.tell(listener -> listener.onBlockAccepted(block, state));
      votes.onAccepted(state);
    }
    driver.onBlock();
    return new BlockReception.Accepted(state);
  }

  /** The slots of a producer's blocks in the journal, which a dead fork's stay in for a while. */
  public List<BlockTimestamp> storedSlotsOf(Name producer) {
    return storage.journal() == null ? List.of() : storage.journal().slotsOf(producer);
  }

  /** Whether a block is in the fork tree, or is being checked on its way there. */
  public boolean knows(Digest blockId) {
    return prevalidator.stateOf(blockId) != null;
  }

  /**
   * How many received blocks await their checks or execution. Whoever fetches blocks keeps this
   * low.
   */
  public long backlog() {
    return prevalidator.size() + driver.blocksToApply();
  }

  /** Whether no further block will be applied. */
  boolean isFinished() {
    return driver.isStopping() || view().head().blockNum() >= settings.terminateAt();
  }

  private boolean isCheckingBlocks() {
    return prevalidator.size() > 0;
  }

  /**
   * Completes once every block received so far has been checked, and applied if it is going to be.
   */
  public CompletableFuture<Void> settled() {
    return driver.settled();
  }

  /** Completes when the head has reached {@link ChainSettings#terminateAt}. */
  public CompletableFuture<Void> terminated() {
    return driver.terminated();
  }

  /**
   * Fails, with an error that names what is lacking, once most producers have built on a block that
   * this node cannot apply. It never completes otherwise.
   */
  public CompletableFuture<Void> outgrown() {
    return unsupported.outgrown();
  }

  /**
   * Applies no block after this one, until called again with {@link ChainSettings#NO_BLOCK_LIMIT}.
   */
  public void pauseAt(long blockNum) {
    driver.pauseAt(blockNum);
  }

  /** Building blocks on the head. Belongs to the chain's loop. */
  public BlockProduction production() {
    return production;
  }

  /**
   * Interrupts the block being applied and saves the chain. Close the storage once this completes;
   * the view stays readable until then.
   */
  public CompletableFuture<Void> stop() {
    shutdown.request();
    return driver.stop();
  }

  /** Requested by {@link #stop}, for transactions that run beside the chain. */
  public Interruption shutdown() {
    return shutdown;
  }

  /** Whether the chain has a feature, or this node would let it have it. */
  public boolean mayHave(Feature feature) {
    return services().features().offered().contains(feature)
        || view().head().features().has(feature);
  }
}
