package dev.nyala.testing.simulation;

import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.finality.VoteStrength;
import dev.nyala.chain.consensus.voting.FinalizerSafetyState;
import dev.nyala.chain.production.Watermark;
import dev.nyala.failover.group.Ballot;
import dev.nyala.failover.group.Change;
import dev.nyala.failover.group.Group;
import dev.nyala.failover.group.LocalNode;
import dev.nyala.failover.link.GroupSettings;
import dev.nyala.failover.log.GroupHost;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import dev.nyala.testing.scripted.TestKeys;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;

/**
 * A real {@link Group} member, with its log, links and votes, on a {@link HeaderChain}. Its
 * producer is careless on purpose: now and then it signs while it is not the signer, or against the
 * watermark, which the group alone must catch.
 */
final class GroupMachine extends Computer {
  static final BlsPublicKey KEY = TestKeys.finalizer(HeaderChain.OURS).publicKey();
  static final String LOG_FILE = "/data/failover/log.dat";
  private static final Duration SLOT_POLL = Duration.ofMillis(100);

  private final GroupCluster cluster;
  private final HeaderChain chain;
  private final boolean holdsKeys;
  private GroupSettings settings;
  private Life life;

  /** These two stand for the journal and the safety file, and so outlive a process. */
  private HeaderChain.Block head;

  private Map<BlsPublicKey, FinalizerSafetyState> safetyFile = Map.of();
  private boolean isPaused;
  private boolean losesLog;
  private byte[] backup;

  GroupMachine(GroupCluster cluster, GroupSettings settings, boolean holdsKeys) {
    super(cluster.world(), cluster.internet(), settings.self());
    this.cluster = cluster;
    this.settings = settings;
    this.holdsKeys = holdsKeys;
    chain = cluster.chain();
    head = chain.genesis();
  }

  Group group() {
    return life.group;
  }

  boolean isSigning() {
    return isServing() && group().status().objection().isEmpty();
  }

  void setPaused(boolean paused) {
    isPaused = paused;
  }

  void setSecret(String secret) {
    settings =
        new GroupSettings(
            settings.self(), settings.members(), settings.listen(), Bytes.ofUtf8(secret));
  }

  void setSafetyFile(FinalizerSafetyState record) {
    safetyFile = Map.of(KEY, record);
  }

  /** Whether its log would outlast a power cut. */
  boolean hasLog() {
    return !losesLog && isServing() && Files.exists(disk().path(LOG_FILE));
  }

  /** The next start finds a new disk. */
  void loseDisk() {
    losesLog = true;
    safetyFile = Map.of();
  }

  void receive(HeaderChain.Block block) {
    if (isServing()) {
      Life current = life;
      current.loop.execute(() -> current.accept(block));
    }
  }

  /** A group without a majority does nothing, and so tests nothing. */
  @Override
  Duration maxDowntime() {
    return Duration.ofSeconds(2);
  }

  @Override
  void launch(NodeProcess process) {
    Path file = disk().path(LOG_FILE);
    if (losesLog) {
      StorageException.running(
          file,
          () -> {
            Files.deleteIfExists(file);
            DurableFiles.syncFolder(file.getParent());
          });
      losesLog = false;
    }
    if (cluster.breakage() == Breakage.GROUP_MEMORY && Files.exists(file)) {
      StorageException.running(file, () -> restoreBackup(file));
    }
    var host =
        new GroupHost(
            Digest.ZERO,
            file,
            internet.attach(host(), process),
            new SplittableRandom(world.random().nextLong()),
            process::fail);
    life = new Life(new Group(settings, host), host, process.newLoop());
    life.group.start(life);
    life.loop.execute(life::poll);
    markServing();
  }

  private void restoreBackup(Path file) throws IOException {
    if (backup == null) {
      backup = Files.readAllBytes(file);
    }
    DurableFiles.replace(file, backup);
    safetyFile = Map.of();
  }

  @Override
  void report(Invariant invariant, String detail, Throwable failure) {
    cluster.report(new Violation(invariant, detail, failure));
  }

  private final class Life implements LocalNode {
    final Group group;
    final GroupHost host;
    final EventLoop loop;
    BlockTimestamp lastTried = BlockTimestamp.ZERO;
    boolean isProducing;

    Life(Group group, GroupHost host, EventLoop loop) {
      this.group = group;
      this.host = host;
      this.loop = loop;
    }

    void poll() {
      var _ = loop.schedule(SLOT_POLL, this::poll);
      BlockTimestamp slot = HeaderChain.slotAt(loop.instant()).next();
      boolean isCareless = cluster.isRough() && world.chance(0.05);
      boolean isDue =
          chain.producerOf(slot).equals(HeaderChain.OURS)
              && slot.isAfter(head.signed().timestamp())
              && !slot.equals(lastTried);
      if (holdsKeys && isDue && !isPaused && !isProducing && (isSigning() || isCareless)) {
        produce(slot, isCareless);
      }
    }

    private void produce(BlockTimestamp slot, boolean isCareless) {
      Watermark mark = group.record().watermarks().get(HeaderChain.OURS);
      long unconfirmed = mark == null ? 0 : head.signed().blockNum() - mark.blockNum();
      boolean isAllowed =
          (mark == null || slot.isAfter(mark.timestamp()))
              && (chain.isSavanna() || unconfirmed >= 0);
      if (!isAllowed && !isCareless) {
        return;
      }
      lastTried = slot;
      isProducing = true;
      int confirmed =
          chain.isSavanna()
              ? 0
              : (int) Math.max(0, unconfirmed) + (isCareless ? world.random().nextInt(2) : 0);
      HeaderChain.Block block = chain.make(head, slot, confirmed);
      CompletableFuture<Boolean> approval = group.approve(Change.Block.of(block.signed()));
      host.watch(
          approval.thenAcceptAsync(
              isApproved -> {
                isProducing = false;
                world.count(isApproved ? "blocks approved" : "blocks refused");
                if (isApproved || cluster.breakage() == Breakage.GROUP_APPROVAL) {
                  accept(block);
                }
              },
              loop));
    }

    void accept(HeaderChain.Block block) {
      cluster.publish(block);
      head = chain.better(head, block);
      if (holdsKeys
          && chain.isSavanna()
          && (isSigning() || (cluster.isRough() && world.chance(0.1)))) {
        vote(block);
      }
    }

    private void vote(HeaderChain.Block block) {
      if (block.core().isGenesis()) {
        return;
      }
      var first =
          new FinalizerSafetyState(BlockRef.NONE, chain.genesis().ref(), BlockTimestamp.ZERO);
      if (cluster.breakage() == Breakage.GROUP_APPROVAL) {
        cast(
            block,
            group
                .record()
                .safety()
                .getOrDefault(KEY, first)
                .decide(block.ref(), block.core())
                .strength());
      }
      host.watch(
          group
              .vote(new Ballot(block.ref(), block.core(), Map.of(KEY, first)))
              .thenAcceptAsync(
                  votes -> {
                    if (cluster.breakage() != Breakage.GROUP_APPROVAL) {
                      cast(block, votes.getOrDefault(KEY, VoteStrength.ABSENT));
                    }
                  },
                  loop));
    }

    private void cast(HeaderChain.Block block, VoteStrength strength) {
      if (strength != VoteStrength.ABSENT) {
        chain.cast(block, strength == VoteStrength.STRONG);
      }
    }

    @Override
    public boolean holdsKeys() {
      return holdsKeys;
    }

    @Override
    public Change.Join ownRecords() {
      return new Change.Join(Map.of(), safetyFile);
    }

    @Override
    public CompletableFuture<LocalNode.Condition> condition() {
      return loop.call(
          () ->
              new LocalNode.Condition(
                  isPaused ? Optional.of("it is paused") : Optional.empty(),
                  head.signed().blockNum(),
                  isProducing));
    }

    @Override
    public void onBlock(Bytes packed) {
      // A stored log may hold blocks of an earlier simulation.
      Optional.ofNullable(chain.byId(SignedBlock.unpack(packed).id()))
          .ifPresent(block -> loop.execute(() -> accept(block)));
    }

    @Override
    public void onMaySign() {
      world.count("signers started");
      loop.execute(() -> accept(head));
    }

    @Override
    public void onSafetyChanged() {
      group.record().safety().values().forEach(chain::noteStored);
      loop.execute(() -> safetyFile = group.record().safety());
    }
  }
}
