package dev.nyala.failover;

import dev.nyala.chain.control.BlockReception;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.production.BlockGuard;
import dev.nyala.chain.production.BlockSchedule;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.production.ProducerSettings;
import dev.nyala.chain.production.SlotSchedule;
import dev.nyala.chain.production.Watermark;
import dev.nyala.failover.group.Change;
import dev.nyala.failover.group.Group;
import dev.nyala.failover.group.LocalNode;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Produces blocks while this node is its group's signer, and takes in the group's blocks. */
final class GroupProducer implements BlockGuard, LocalNode {
  /** After a key has failed, another member gets the role if one is ready within this time. */
  private static final Duration SIGNING_FAILURE_LASTS = Duration.ofSeconds(30);

  private final Group group;
  private final GroupFinalizers finalizers;
  private final Producer producer;
  private final Chain chain;
  private final SlotSchedule schedule;
  private final boolean holdsKeys;
  private final AtomicInteger blocksArriving = new AtomicInteger();

  /** The last of the group's blocks, if it came before its parent. */
  private final AtomicReference<@Nullable SignedBlock> orphan = new AtomicReference<>();

  private EventLoop.@Nullable Timer signingFailure;

  GroupProducer(
      Group group, GroupFinalizers finalizers, Producer producer, ProducerSettings settings) {
    this.group = group;
    this.finalizers = finalizers;
    this.producer = producer;
    chain = producer.chain();
    holdsKeys = !settings.names().isEmpty() || !finalizers.publicKeys().isEmpty();
    schedule = new SlotSchedule(producer, settings, this);
  }

  BlockSchedule schedule() {
    return schedule;
  }

  @Override
  public Optional<String> objection() {
    Optional<String> objection = group.status().objection();
    // A block that is started now would fork off the one that the last signer made.
    return objection.isEmpty() && blocksArriving.get() > 0
        ? Optional.of("the fail-over group's last block is being checked")
        : objection;
  }

  @Override
  public Map<Name, Watermark> watermarks() {
    return group.record().watermarks();
  }

  @Override
  public CompletableFuture<Boolean> approve(SignedBlock block) {
    return group.approve(Change.Block.of(block));
  }

  @Override
  public void onSigningFailed() {
    if (signingFailure != null) {
      signingFailure.cancel();
    }
    signingFailure =
        chain.runtime().loop().schedule(SIGNING_FAILURE_LASTS, () -> signingFailure = null);
  }

  @Override
  public boolean holdsKeys() {
    return holdsKeys;
  }

  @Override
  public Change.Join ownRecords() {
    return new Change.Join(schedule.watermarks(), finalizers.stored());
  }

  @Override
  public CompletableFuture<Condition> condition() {
    return chain
        .runtime()
        .loop()
        .call(
            () -> {
              adoptOrphan();
              return new Condition(
                  signingFailure == null
                      ? schedule.hindrance()
                      : Optional.of("its key has failed to sign a block"),
                  chain.view().head().blockNum(),
                  producer.isProducing());
            });
  }

  /** If its signer has died, no peer will ever send it. */
  private void adoptOrphan() {
    SignedBlock block = orphan.get();
    if (block != null && chain.knows(block.previous()) && orphan.compareAndSet(block, null)) {
      receive(block);
    }
  }

  @Override
  public void onBlock(Bytes packed) {
    receive(SignedBlock.unpack(packed));
  }

  private void receive(SignedBlock block) {
    blocksArriving.incrementAndGet();
    chain
        .runtime()
        .watch(
            chain
                .receive(block)
                .thenAccept(
                    reception -> {
                      if (reception instanceof BlockReception.Unlinkable
                          || reception instanceof BlockReception.Busy) {
                        orphan.set(block);
                      }
                      if (blocksArriving.decrementAndGet() == 0) {
                        schedule.replan();
                      }
                    }));
  }

  /** Votes were bound to be missing while the group had no signer, so that is forgiven. */
  @Override
  public void onMaySign() {
    finalizers.onMaySign();
    schedule.resume();
  }

  @Override
  public void onSafetyChanged() {
    finalizers.onSafetyChanged();
  }
}
