package dev.nyala.p2p.sync;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.p2p.sync.SyncPlan.Order;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SyncPlanTest {
  private static final Instant START = Instant.EPOCH.plusSeconds(1);
  private static final long HEAVY = -1;
  private static final long MAX_WEIGHT = 1_000;

  private final SyncPlan<Long> plan =
      new SyncPlan<>(10, 3, block -> block == HEAVY ? MAX_WEIGHT : 1, MAX_WEIGHT);
  private final List<Long> handedOn = new ArrayList<>();

  private List<Order> begin(int peers, long irreversible) {
    for (long peer = 1; peer <= peers; peer++) {
      plan.offer(peer, 1, irreversible);
    }
    plan.restart(1);
    return plan.advance(START);
  }

  private void deliver(long peer, long first, long last, Instant now) {
    for (long blockNum = first; blockNum <= last; blockNum++) {
      assertThat(plan.receive(peer, blockNum, blockNum, 1, now)).isTrue();
    }
    for (SyncPlan.Held<Long> next; (next = plan.poll()) != null; ) {
      handedOn.add(next.block());
    }
  }

  private static List<Long> through(long last) {
    return LongStream.rangeClosed(1, last).boxed().toList();
  }

  @Test
  void rangesComeFromSeveralPeersAndAreHandedOnInOrder() {
    assertThat(begin(4, 25))
        .containsExactly(new Order(1, 1, 10), new Order(2, 11, 20), new Order(3, 21, 25));
    deliver(3, 21, 25, START);
    deliver(2, 11, 20, START);
    assertThat(handedOn).isEmpty();
    deliver(1, 1, 10, START);
    assertThat(handedOn).isEqualTo(through(25));
    assertThat(plan.advance(START)).isEmpty();
    assertThat(plan.isActive()).isFalse();
  }

  @Test
  void aSilentPeerLosesTheRestOfItsRange() {
    begin(2, 20);
    deliver(1, 1, 4, START);
    deliver(2, 11, 20, START);
    assertThat(plan.advance(START.plus(SyncPlan.PATIENCE).plusMillis(1)))
        .containsExactly(new Order(1, 0, 0), new Order(2, 5, 10));
    assertThat(plan.receive(1, 5, 5L, 1, START)).isFalse();
  }

  @Test
  void aPeerThatTricklesLosesItsRangeToOneThatIsFaster() {
    begin(2, 20);
    deliver(2, 11, 20, START.plusMillis(10));
    deliver(1, 1, 1, START.plusSeconds(4));
    assertThat(plan.advance(START.plus(SyncPlan.PATIENCE).plusMillis(1)))
        .containsExactly(new Order(1, 0, 0), new Order(2, 2, 10));
  }

  @Test
  void aSlowPeerKeepsItsRangeIfNoOtherHasTheBlocks() {
    plan.offer(2, 11, 20);
    begin(1, 10);
    deliver(2, 11, 20, START.plusMillis(10));
    deliver(1, 1, 1, START.plusSeconds(4));
    assertThat(plan.advance(START.plus(SyncPlan.PATIENCE).plusMillis(1))).isEmpty();
  }

  @Test
  void aPeerThatIsSilentTwiceInARowIsMute() {
    begin(1, 20);
    assertThat(plan.advance(START.plusSeconds(6))).endsWith(new Order(1, 1, 10));
    assertThat(plan.isMute(1)).isFalse();
    var _ = plan.advance(START.plusSeconds(12));
    assertThat(plan.isMute(1)).isTrue();
  }

  @Test
  void aPeerIsNotAskedForBlocksThatItLacks() {
    plan.offer(1, 11, 20);
    plan.offer(2, 1, 10);
    plan.restart(1);
    assertThat(plan.advance(START)).containsExactly(new Order(2, 1, 10), new Order(1, 11, 20));
  }

  @Test
  void aPeerThatHasNotSaidWhereItsBlocksBeginIsTheLastResort() {
    plan.claim(2, 30);
    assertThat(begin(1, 20)).containsExactly(new Order(1, 1, 10));
    plan.remove(1);
    assertThat(plan.advance(START)).containsExactly(new Order(2, 1, 10));
  }

  @Test
  void aNewRangeReplacesThatOfAPeerThatPrunesOrIsStillSyncing() {
    plan.offer(2, 11, 30);
    plan.offer(3, 1, 5);
    plan.offer(2, 21, 40);
    plan.claim(2, 50);
    assertThat(begin(1, 10)).containsExactly(new Order(3, 1, 5), new Order(1, 6, 10));
    deliver(3, 1, 5, START);
    assertThat(plan.advance(START)).isEmpty();
    plan.offer(3, 1, 20);
    assertThat(plan.advance(START)).containsExactly(new Order(3, 11, 20), new Order(2, 21, 30));
  }

  @Test
  void onlyThePeerWithTheNextBlockIsReadOnceMemoryIsFull() {
    begin(2, 20);
    assertThat(plan.mayRead(2)).isTrue();
    plan.receive(2, 11, 11L, (int) SyncPlan.MAX_HELD_BYTES, START);
    assertThat(plan.mayRead(2)).isFalse();
    assertThat(plan.mayRead(1)).isTrue();
  }

  @Test
  void aSmallBlockThatIsHeavyWhenDecodedFillsMemoryUntilItIsHandedOn() {
    begin(2, 20);
    plan.receive(2, 11, HEAVY, 1, START);
    assertThat(plan.mayRead(2)).isFalse();
    assertThat(plan.mayRead(1)).isTrue();
    deliver(1, 1, 10, START);
    plan.receive(2, 12, 12L, 1, START);
    assertThat(plan.mayRead(2)).isTrue();
  }

  @Test
  void littleIsReadAheadWhileTheChainHasNoRoom() {
    begin(1, 20);
    plan.receive(1, 1, 1L, (int) SyncPlan.MAX_SPARE_BYTES, START);
    assertThat(plan.mayRead(1)).isFalse();
    assertThat(plan.poll()).isNotNull();
    assertThat(plan.mayRead(1)).isTrue();
  }

  @Test
  void aSilentPeerLosesItsRangeWhileTheChainHasNoRoom() {
    begin(2, 20);
    plan.receive(1, 1, 1L, (int) SyncPlan.MAX_SPARE_BYTES, START);
    assertThat(plan.advance(START.plus(SyncPlan.PATIENCE).plusMillis(1)))
        .containsExactly(new Order(2, 0, 0));
  }

  @Property(tries = 200, seed = "1")
  void oneGoodPeerIsEnoughWhateverTheOthersDo(@ForAll long seed) {
    var random = new Random(seed);
    var asked = new TreeMap<Long, Order>();
    var fresh = new SyncPlanTest();
    List<Order> orders = fresh.begin(4, 200);
    Instant now = START;
    for (int step = 0; step < 5_000 && fresh.plan.isActive(); step++) {
      orders.forEach(order -> asked.put(order.peer(), order));
      long peer = 1L + random.nextInt(4);
      Order order = asked.get(peer);
      if (peer > 1 && random.nextInt(50) == 0) {
        fresh.plan.remove(peer);
        asked.remove(peer);
      } else if (order != null
          && order.last() > 0
          && order.first() <= order.last()
          && (peer == 1 || random.nextInt(10) == 0)) {
        fresh.deliver(peer, order.first(), order.first(), now);
        asked.put(peer, new Order(peer, order.first() + 1, order.last()));
      }
      now = now.plusMillis(random.nextInt(400));
      orders = fresh.plan.advance(now);
    }
    assertThat(fresh.handedOn).isEqualTo(through(200));
  }
}
