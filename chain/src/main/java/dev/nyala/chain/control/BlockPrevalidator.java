package dev.nyala.chain.control;

import dev.nyala.chain.block.BlockKeys;
import dev.nyala.chain.block.UsualSigners;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.BlockVerifier;
import dev.nyala.chain.consensus.ProducerBatch;
import dev.nyala.chain.consensus.finality.QcVerifier;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.crypto.bls.BlsVerifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Checks received blocks on the workers, many blocks ahead of execution, and hands them to the fork
 * tree in the order in which they came. Thread-safe.
 */
final class BlockPrevalidator {
  /**
   * Far above what a sync keeps waiting, so a caller that watches {@link Chain#backlog} stays
   * below.
   */
  private static final int MAX_WAITING_BLOCKS = 16_384;

  private static final long MAX_WAITING_BYTES = 512L << 20;

  /**
   * Enough certificates to share one pairing, and signatures to share one sum; few enough that
   * execution starts soon.
   */
  private static final int BATCH_BLOCKS = 256;

  private static final int BATCH_TRANSACTIONS = 8_000;

  /** Takes checked blocks, one at a time and parents first. */
  interface Sink {
    BlockReception accept(SignedBlock block, BlockState state, ForkBlock contents);
  }

  private static final class Arrival {
    final SignedBlock block;
    final BlockState state;
    final ForkBlock contents;
    final @Nullable BlockKeys keys;
    final boolean checksSignatures;
    final CompletableFuture<BlockReception> reception = new CompletableFuture<>();
    @Nullable ChainException error;
    boolean checked;

    Arrival(SignedBlock block, BlockState state, ForkBlock contents, boolean checksSignatures) {
      this.block = block;
      this.state = state;
      this.contents = contents;
      this.keys = contents.keysIfKept();
      this.checksSignatures = checksSignatures;
    }
  }

  private final Digest chainId;
  private final ChainSettings settings;
  private final FeatureCatalog features;
  private final ChainRuntime runtime;
  private final ForkDatabase forks;
  private final UnsupportedBlocks unsupported;
  private final Sink sink;
  private final Runnable onDrained;
  private final QcVerifier certificates = new QcVerifier(new BlsVerifier());
  private final UsualSigners signers = new UsualSigners();

  private final Deque<Arrival> waiting = new ArrayDeque<>();
  private final Deque<Arrival> unclaimed = new ArrayDeque<>();
  private final Map<Digest, BlockState> waitingById = new HashMap<>();
  private long waitingBytes;
  private int busyWorkers;
  private boolean releasing;

  BlockPrevalidator(
      Digest chainId,
      ChainSettings settings,
      FeatureCatalog features,
      ChainRuntime runtime,
      ForkDatabase forks,
      UnsupportedBlocks unsupported,
      Sink sink,
      Runnable onDrained) {
    this.chainId = chainId;
    this.settings = settings;
    this.features = features;
    this.runtime = runtime;
    this.forks = forks;
    this.unsupported = unsupported;
    this.sink = sink;
    this.onDrained = onDrained;
  }

  CompletableFuture<BlockReception> receive(SignedBlock block, BlockOrigin origin) {
    if (forks.state(block.id()) != null) {
      return CompletableFuture.completedFuture(new BlockReception.Duplicate());
    }
    BlockReception refused = unsupported.follow(block);
    if (refused != null) {
      return CompletableFuture.completedFuture(refused);
    }
    BlockState parent = stateOf(block.header().previous());
    if (parent == null) {
      return CompletableFuture.completedFuture(new BlockReception.Unlinkable());
    }
    BlockState state;
    try {
      checkRequiredId(block);
      state = parent.next(block, features);
    } catch (UnsupportedException error) {
      return CompletableFuture.completedFuture(unsupported.refuse(parent, block, error));
    } catch (ChainException error) {
      return CompletableFuture.completedFuture(new BlockReception.Invalid(error));
    }
    boolean trusted =
        origin == BlockOrigin.LOG
            || (origin == BlockOrigin.PEER && settings.trusts(state.producer()));
    var contents =
        new ForkBlock(
            block, origin.isFinal(), trusted ? null : new BlockKeys(block, chainId, signers));
    return enqueue(new Arrival(block, state, contents, origin != BlockOrigin.LOG));
  }

  synchronized int size() {
    return waiting.size();
  }

  /**
   * A block's state from the moment it is received, so that its children need not wait for its
   * checks.
   */
  synchronized @Nullable BlockState stateOf(Digest id) {
    BlockState state = waitingById.get(id);
    return state != null ? state : forks.state(id);
  }

  private void checkRequiredId(SignedBlock block) {
    Digest wanted = settings.requiredIds().get(block.blockNum());
    if (wanted != null && !wanted.equals(block.id())) {
      throw ErrorCode.CHECKPOINT.because(
          "block "
              + block.blockNum()
              + " has id "
              + block.id()
              + ", but the checkpoint option names "
              + wanted);
    }
  }

  private synchronized CompletableFuture<BlockReception> enqueue(Arrival arrival) {
    if (waiting.size() >= MAX_WAITING_BLOCKS || waitingBytes >= MAX_WAITING_BYTES) {
      return CompletableFuture.completedFuture(new BlockReception.Busy());
    }
    waiting.add(arrival);
    unclaimed.add(arrival);
    waitingById.put(arrival.state.id(), arrival.state);
    waitingBytes += arrival.block.packedSize();
    if (busyWorkers < runtime.parallelism()) {
      busyWorkers++;
      runtime.runOnWorker(this::checkBatch);
    }
    return arrival.reception;
  }

  /** One batch for each task, so that the workers' other tasks get their turn. */
  private void checkBatch() {
    List<Arrival> batch = claimBatch();
    if (batch.isEmpty()) {
      return;
    }
    verify(batch);
    var keys = new ArrayList<BlockKeys>();
    for (Arrival arrival : batch) {
      if (arrival.keys != null && arrival.error == null) {
        keys.add(arrival.keys);
      }
    }
    // A block that arrives alone is new. Relay it first, and recover its keys afterwards.
    if (size() > 1) {
      BlockKeys.confirmUsualSigners(keys);
    }
    release(batch);
    keys.forEach(this::recover);
    runtime.runOnWorker(this::checkBatch);
  }

  private synchronized List<Arrival> claimBatch() {
    var batch = new ArrayList<Arrival>();
    int transactions = 0;
    while (!unclaimed.isEmpty()
        && batch.size() < BATCH_BLOCKS
        && transactions < BATCH_TRANSACTIONS) {
      Arrival arrival = unclaimed.remove();
      batch.add(arrival);
      transactions += arrival.block.transactions().size();
    }
    if (batch.isEmpty()) {
      busyWorkers--;
    }
    return batch;
  }

  private void verify(List<Arrival> batch) {
    var certified = new LinkedHashMap<Arrival, VerifiableQc>();
    List<Arrival> signed = batch.stream().filter(arrival -> arrival.checksSignatures).toList();
    Set<Arrival> confirmed = confirmProducers(signed);
    for (Arrival arrival : signed) {
      SignedBlock block = arrival.block;
      if (confirmed.contains(arrival)) {
        check(arrival, () -> BlockVerifier.verifyTransactionRoot(block));
      } else {
        check(arrival, () -> BlockVerifier.verifyContent(arrival.state, block));
      }
      VerifiableQc certificate = arrival.state.certificate();
      if (arrival.error == null && certificate != null) {
        certified.put(arrival, certificate);
      }
    }
    if (!certificates.areAllValid(List.copyOf(certified.values()))) {
      certified.forEach(
          (arrival, certificate) -> check(arrival, () -> certificates.verify(certificate)));
    }
  }

  /** Returns those whose signatures need no check of their own. */
  private static Set<Arrival> confirmProducers(List<Arrival> arrivals) {
    if (arrivals.size() < ProducerBatch.MIN_BLOCKS) {
      return Set.of();
    }
    var batch = new ProducerBatch();
    var added = new HashSet<Arrival>();
    for (Arrival arrival : arrivals) {
      if (batch.add(arrival.state, arrival.block)) {
        added.add(arrival);
      }
    }
    return batch.holds() ? added : Set.of();
  }

  private static void check(Arrival arrival, Runnable rule) {
    try {
      rule.run();
    } catch (ChainException error) {
      arrival.error = error;
    }
  }

  /** At the head of the chain blocks come one at a time, and the idle workers share a large one. */
  private void recover(BlockKeys keys) {
    for (int helpers = keys.size() < 16 ? 0 : idleWorkers(); helpers > 0; helpers--) {
      runtime.runOnWorker(keys::recoverAll);
    }
    keys.recoverAll();
  }

  private synchronized int idleWorkers() {
    return runtime.parallelism() - busyWorkers;
  }

  /** One thread at a time passes on the checked front of the queue, outside the lock. */
  private void release(List<Arrival> batch) {
    synchronized (this) {
      batch.forEach(arrival -> arrival.checked = true);
      if (releasing) {
        return;
      }
      releasing = true;
    }
    for (Arrival next; (next = nextToRelease()) != null; ) {
      BlockReception reception =
          next.error != null
              ? new BlockReception.Invalid(next.error)
              : sink.accept(next.block, next.state, next.contents);
      forget(next);
      next.reception.complete(reception);
    }
    if (size() == 0) {
      onDrained.run();
    }
  }

  private synchronized @Nullable Arrival nextToRelease() {
    Arrival first = waiting.peek();
    releasing = first != null && first.checked;
    return releasing ? first : null;
  }

  private synchronized void forget(Arrival first) {
    waiting.remove();
    waitingById.remove(first.state.id(), first.state);
    waitingBytes -= first.block.packedSize();
  }
}
