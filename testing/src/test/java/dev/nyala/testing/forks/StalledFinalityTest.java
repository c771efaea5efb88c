package dev.nyala.testing.forks;

import static dev.nyala.testing.forks.Tip.OFFICERS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.chain.consensus.voting.VotePool;
import dev.nyala.chain.control.BlockArchive;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.TestKeys;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/**
 * A producer works through a stall of finality, is killed, executes the stall again as a follower
 * would, and sees finality resume. {@code -Dnyala.stall=86400} runs that many blocks within the
 * real budgets for the heap, with {@code -Dnyala.load} transactions in each.
 */
@ExtendWith(QuietLogs.class)
class StalledFinalityTest {
  private static final Integer REAL_BLOCKS = Integer.getInteger("nyala.stall");
  private static final int BLOCKS = REAL_BLOCKS == null ? 1_000 : REAL_BLOCKS;
  private static final int LOAD = Integer.getInteger("nyala.load", 3);
  private static final Database.Limits LIMITS =
      REAL_BLOCKS == null ? DiskStorage.TINY : Database.Limits.DEFAULT;

  /** Without them, two of four producers are too few for DPoS to make anything final. */
  private static final List<Name> ABSENT = OFFICERS.subList(0, 2);

  private static final PrivateKey PAYER = TestKeys.of(Actions.TOKEN);
  private static final Set<PublicKey> PAYER_KEYS = Set.of(PAYER.publicKey());

  /** Signing each transfer would take most of a long run's time. */
  private static final Signature ANY_SIGNATURE = PAYER.sign(Digest.ZERO);

  private static final ChainSettings TRUSTING =
      new ChainSettings(
          ReadMode.HEAD, true, Set.of(), Map.of(), true, false, ChainSettings.NO_BLOCK_LIMIT);

  private final Random random = new Random(1);
  private final List<Name> accounts = new ArrayList<>();
  private final List<WeakReference<SignedBlock>> bodies = new ArrayList<>();
  private final List<WeakReference<StateRoot>> roots = new ArrayList<>();

  @TempDir Path folder;

  private record Stall(long finalNum, Digest head, Digest hash) {}

  @Test
  void underDpos() {
    resume(stall(false));
  }

  @Test
  void underSavanna() {
    resume(stall(true));
  }

  private Stall stall(boolean savanna) {
    try (var storage = DiskStorage.open(folder, LIMITS)) {
      ScriptedChain script = open(storage);
      script.activateAllFeatures();
      script.deployToken();
      script.push(OFFICERS.stream().map(Actions::newAccount).toList());
      script.push(savanna ? Actions.setFinalizers(OFFICERS) : Actions.setProducers(OFFICERS));
      script.produceUntil(head -> head instanceof SavannaState || ABSENT.contains(head.producer()));
      for (int i = 0; i < BLOCKS; i++) {
        produceUnderLoad(script);
      }
      requireLittleInTheHeap(script, "produced");
      return new Stall(irreversibleNum(script), script.head().id(), script.integrityHash());
    }
  }

  private void resume(Stall stall) {
    Digest hash;
    try (var storage = DiskStorage.open(folder, LIMITS)) {
      ScriptedChain script = open(storage);
      requireLittleInTheHeap(script, "executed again");
      assertThat(script.head().id()).isEqualTo(stall.head());
      assertThat(script.integrityHash()).isEqualTo(stall.hash());
      BlockArchive archive = script.chain().blocks();
      long early = stall.finalNum() + 20;
      assertThat(archive.byNumber(early).transactions()).hasSize(LOAD);
      assertThat(archive.packedByNumber(early))
          .isEqualTo(archive.byId(archive.idOf(early)).packed());

      var finals = new ArrayList<Long>();
      var finalWhenIdle = new TreeSet<Long>();
      script
          .chain()
          .subscribe(
              new ChainListener() {
                @Override
                public void onIrreversible(SignedBlock block, BlockState state) {
                  finals.add(block.blockNum());
                }

                @Override
                public void onIdle() {
                  finalWhenIdle.add(irreversibleNum(script));
                }
              });
      for (int i = 0; i < 300; i++) {
        voteForHead(script);
        script.produce();
      }
      report("drained");
      assertThat(finals)
          .containsExactlyElementsOf(
              LongStream.rangeClosed(stall.finalNum() + 1, irreversibleNum(script))
                  .boxed()
                  .toList());
      assertThat(finalWhenIdle.subSet(early, stall.head().blockNum()))
          .as("pauses in the drain")
          .isNotEmpty();
      assertThat(storage.stores().log().block(stall.head().blockNum()).id())
          .isEqualTo(stall.head());
      assertThat(storage.checkpointNum()).isGreaterThan(stall.head().blockNum());
      hash = script.integrityHash();
    }
    try (var storage = DiskStorage.open(folder, LIMITS)) {
      assertThat(open(storage).integrityHash()).isEqualTo(hash);
    }
  }

  private ScriptedChain open(DiskStorage storage) {
    bodies.clear();
    roots.clear();
    return new ScriptedChain(
        OFFICERS,
        List.of(),
        TRUSTING,
        storage.stores(),
        applied -> {
          bodies.add(new WeakReference<>(applied.block()));
          roots.add(new WeakReference<>(applied.root()));
        });
  }

  /** One new account, and transfers to any of those so far. */
  private void produceUnderLoad(ScriptedChain script) {
    int skipped = 0;
    while (ABSENT.contains(producerAfter(script.head(), skipped))) {
      skipped++;
    }
    script.start(skipped);
    accounts.add(new Name((1L << 60) + 16L * accounts.size()));
    script.push(Actions.newAccount(accounts.getLast()));
    for (int i = 1; i < LOAD; i++) {
      Name payee = accounts.get(random.nextInt(accounts.size()));
      transfer(script, payee, i);
    }
    script.produce();
  }

  private static void transfer(ScriptedChain script, Name payee, long amount) {
    Action action = Actions.transfer(Actions.TOKEN, payee, amount, "a memo of ordinary length");
    TimePointSec expiration =
        TimePointSec.of(script.head().timestamp().toTimePoint()).plusSeconds(120);
    Transaction transaction = Transaction.of(expiration, script.head().id(), List.of(action));
    PackedTransaction packed = PackedTransaction.of(transaction, List.of(ANY_SIGNATURE));
    assertThat(script.pending().pending().push(packed, PAYER_KEYS, CpuBudget.billed(100)).error())
        .isNull();
  }

  private static Name producerAfter(BlockState head, int skippedSlots) {
    var slot = new BlockTimestamp(head.timestamp().slot() + 1 + skippedSlots);
    return head.scheduledProducer(slot).producerName();
  }

  private static void voteForHead(ScriptedChain script) {
    if (script.head() instanceof SavannaState head) {
      Bytes ballot = Bytes.wrap(VotingPolicies.ballot(head.finalityDigest(), true));
      for (Name officer : OFFICERS) {
        BlsPrivateKey key = TestKeys.finalizer(officer);
        var vote = new VoteMessage(head.id(), true, key.publicKey(), key.sign(ballot));
        script.chain().voting().receive(VotePool.OWN_CONNECTION, vote);
      }
    }
  }

  private void requireLittleInTheHeap(ScriptedChain script, String stage) {
    report(stage);
    assertThat(script.head().blockNum() - irreversibleNum(script)).isGreaterThanOrEqualTo(BLOCKS);
    assertThat(bodies.stream().filter(body -> !body.refersTo(null)).count()).isLessThan(BLOCKS / 2);
    assertThat(roots.stream().filter(root -> !root.refersTo(null)).count()).isLessThan(BLOCKS / 2);
  }

  private void report(String stage) {
    System.gc();
    Runtime jvm = Runtime.getRuntime();
    System.out.printf(
        "%d blocks %s: %d MiB of heap in use, %d s of CPU so far%n",
        BLOCKS,
        stage,
        (jvm.totalMemory() - jvm.freeMemory()) >> 20,
        ProcessHandle.current().info().totalCpuDuration().orElseThrow().toSeconds());
  }

  private static long irreversibleNum(ScriptedChain script) {
    return script.chain().view().irreversible().blockNum();
  }
}
