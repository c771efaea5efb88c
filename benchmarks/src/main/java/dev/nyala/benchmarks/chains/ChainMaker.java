package dev.nyala.benchmarks.chains;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.EntryFraming;
import dev.nyala.blocklog.LogHeader;
import dev.nyala.blocklog.LogWriter;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.block.BlockBuilder;
import dev.nyala.chain.block.BlockRunner;
import dev.nyala.chain.block.ParallelExecution;
import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.DposState;
import dev.nyala.chain.consensus.PendingBlockState;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.BlockOptions;
import dev.nyala.chain.execution.Interruption;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.chain.snapshot.SnapshotWriter;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.chainbase.StateView;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.block.QcSignature;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.VoteBitset;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.protocol.crypto.bls.BlsSignature;
import dev.nyala.protocol.genesis.Genesis;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Produces a chain as fast as it executes, playing every producer and finalizer. */
public final class ChainMaker implements AutoCloseable {
  private static final Genesis GENESIS = Genesis.defaults();
  private static final long BILLED_MICROS = 100;
  private static final int LIFETIME_SECONDS = 60;

  /** No transaction here comes near it, so that counting on from it only tells equal ones apart. */
  private static final long AMPLE_NET_WORDS = 100_000;

  private final Path folder;
  private final Database database;
  private final BlockRunner runner;
  private final LogWriter log;
  private final Map<Name, Long> lastProduced = new HashMap<>();
  private final Map<Integer, BlsPrivateKey> quorumKeys = new HashMap<>();
  private final List<List<Action>> waiting = new ArrayList<>();
  private BlockState head = BlockState.genesis(GENESIS);
  private StateRoot root;
  private long transactions;

  ChainMaker(Path folder) throws IOException {
    this.folder = folder;
    DurableFiles.deleteTree(folder);
    database =
        Database.open(
            Tables.SCHEMA,
            LmdbStore.openTemporary(Files.createDirectories(folder.resolve("state"))),
            Runnable::run);
    ChainStart.fromGenesis(database, GENESIS);
    root = database.checkpointRoot();
    runner =
        new BlockRunner(
            StandardServices.create(), database, InstantSource.system(), ParallelExecution.none());
    log =
        new LogWriter(
            new FilePair(folder, BlockLog.NAME),
            LogHeader.fromGenesis(GENESIS, EntryFraming.NODEOS));
    log.add(DposState.genesisBlock(GENESIS).packed());
  }

  /** A transaction that its first actor signs. Different numbers give different ids. */
  public static PackedTransaction sign(
      List<Action> actions, TimePointSec expiration, Digest reference, long number) {
    Transaction transaction =
        new Transaction(
                expiration, 0, 0, AMPLE_NET_WORDS + number, 0, 0, List.of(), actions, List.of())
            .withReference(expiration, reference);
    return PackedTransaction.sign(
        transaction, GENESIS.chainId(), List.of(Keys.of(transaction.firstAuthorizer())));
  }

  BlockState head() {
    return head;
  }

  /** Adds a transaction to the next block. */
  void push(List<Action> actions) {
    waiting.add(actions);
  }

  void push(Action action) {
    push(List.of(action));
  }

  void produce(int count) throws IOException {
    for (int i = 0; i < count; i++) {
      produce(List.of());
    }
  }

  /** Produces a block of what was pushed, which also activates these features. */
  void produce(List<Digest> features) throws IOException {
    BlockTimestamp time = head.timestamp().next();
    Name producer = head.scheduledProducer(time).producerName();
    PendingBlockState plan = head.plan(time, toConfirm(producer), features, FeatureCatalog.DEFAULT);
    var options =
        new BlockOptions(
            BlockMode.PRODUCING, ProducerPolicy.NONE, false, false, new Interruption());
    try (BlockBuilder block = runner.start(head, root, plan, null, options, false)) {
      for (Signed each : signWaiting(time)) {
        ChainException error =
            block
                .pending()
                .push(each.transaction, each.keys, CpuBudget.billed(BILLED_MICROS))
                .error();
        if (error != null) {
          throw error;
        }
        transactions++;
      }
      AppliedBlock applied =
          block.produce(certificate(), (digest, _) -> List.of(Keys.of(producer).sign(digest)));
      log.add(applied.block().packed());
      head = applied.state();
      moveTo(applied.root());
    }
    lastProduced.put(producer, head.blockNum());
  }

  long contractRows() {
    return root.rowCount(Tables.CONTRACT_ROWS);
  }

  void writeSnapshot(Path file) {
    try (StateView state = database.view(root)) {
      SnapshotWriter.write(state, head, file, () -> false);
    }
  }

  MadeChain finish() throws IOException {
    log.finish();
    try (StateView state = database.view(root)) {
      var made =
          new MadeChain(folder, head.id(), transactions, IntegrityHash.of(state, head).toString());
      made.save();
      return made;
    }
  }

  private record Signed(PackedTransaction transaction, Set<PublicKey> keys) {}

  private List<Signed> signWaiting(BlockTimestamp time) {
    var expiration = new TimePointSec(time.toTimePoint().micros() / 1_000_000 + LIFETIME_SECONDS);
    List<Signed> signed =
        IntStream.range(0, waiting.size())
            .parallel()
            .mapToObj(i -> sign(waiting.get(i), expiration, head.id(), i))
            .map(
                packed ->
                    new Signed(
                        packed, Set.of(Keys.publicOf(packed.transaction().firstAuthorizer()))))
            .toList();
    waiting.clear();
    return signed;
  }

  private int toConfirm(Name producer) {
    return head instanceof DposState dpos && lastProduced.containsKey(producer)
        ? (int) (head.blockNum() - Math.max(lastProduced.get(producer), dpos.dposIrreversibleNum()))
        : 0;
  }

  /** Every finalizer votes strongly for the head. */
  private @Nullable QuorumCertificate certificate() {
    if (!(head instanceof SavannaState savanna)) {
      return null;
    }
    int voters = savanna.votingPolicies().active().finalizers().size();
    var votes = new BitSet();
    votes.set(0, voters);
    BlsSignature aggregate =
        quorumKeys
            .computeIfAbsent(voters, Keys::ofFinalizers)
            .sign(Bytes.wrap(VotingPolicies.ballot(savanna.finalityDigest(), true)));
    return new QuorumCertificate(
        head.blockNum(),
        new QcSignature(Optional.of(VoteBitset.of(voters, votes)), Optional.empty(), aggregate),
        Optional.empty());
  }

  private void moveTo(StateRoot next) {
    root = next;
    if (database.isCheckpointDue(root)) {
      database.checkpoint(root, new byte[0]).join();
    }
  }

  @Override
  public void close() throws IOException {
    log.close();
    database.close();
    DurableFiles.deleteTree(folder.resolve("state"));
  }
}
