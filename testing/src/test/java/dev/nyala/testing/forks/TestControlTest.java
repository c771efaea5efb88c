package dev.nyala.testing.forks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.finality.Rounds;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.testcontrol.ActionSwap;
import dev.nyala.chain.testcontrol.StopInRound;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.TestKeys;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The faults that {@code /v1/test_control} gives. */
@ExtendWith(QuietLogs.class)
class TestControlTest {
  private static final Tip FIRST = Tip.first();
  private static final Name ANNE = Tip.OFFICERS.getFirst();
  private static final int CYCLE = Rounds.SLOTS * Tip.OFFICERS.size();

  /** The first block of a round of Anne's. */
  private static final Tip ROUND_START =
      FIRST
          .next(Actions.setProducers(Tip.OFFICERS))
          .until(
              state ->
                  state.producer().equals(ANNE) && state.timestamp().slot() % Rounds.SLOTS == 0);

  @ParameterizedTest(name = "slot {0} stops it {1} blocks from the start of the round")
  @CsvSource({"0, -1", "1, 0", "11, 10", "12, 11"})
  void theNodeStopsJustBeforeTheSlotOfTheProducersNextRound(int slot, int offset) {
    long nextRound = ROUND_START.state().blockNum() + CYCLE;
    assertThat(headsAtStop(new StopInRound.Order(ANNE, slot, StopInRound.Trigger.NEW_HEAD)))
        .containsExactly(nextRound + offset);
  }

  @Test
  void anOrderBasedOnFinalityWaitsForItToMove() {
    // Under DPoS it moves with the first block of each round.
    assertThat(headsAtStop(new StopInRound.Order(ANNE, 5, StopInRound.Trigger.NEW_IRREVERSIBLE)))
        .containsExactly(ROUND_START.state().blockNum() + CYCLE + Rounds.SLOTS);
  }

  @Test
  void aSwappedActionIsRelayedInOneForgedChildBeforeTheStop() {
    Tip savanna =
        FIRST.next(Actions.setFinalizers(Tip.OFFICERS)).until(BlockState::leadsToSavanna).next();
    Action sound = Actions.newAccount(Name.of("erin"));
    Tip model = savanna.next(sound);
    var node = new Follower(savanna);
    var events = new ArrayList<String>();
    var swap = new ActionSwap(node.chain, () -> events.add("stop"));
    node.chain.subscribe(swap);
    node.chain.subscribe(
        new ChainListener() {
          @Override
          public void onBlockAccepted(SignedBlock block, BlockState state) {
            var receipt = (TransactionReceipt.Packed) block.transactions().getFirst();
            events.add("relay " + receipt.trx().transaction().actions().getFirst().name());
          }
        });
    PrivateKey key = TestKeys.of(model.state().producer());
    swap.arm(new ActionSwap.Order(sound.name(), Name.of("other"), key, key, true));

    node.offer(model.block());

    assertThat(events).containsExactly("relay newaccount", "relay other", "stop");
    assertThat(node.chain.view().head().previous()).isEqualTo(model.state().id());
  }

  private static List<Long> headsAtStop(StopInRound.Order order) {
    var node = new Follower(ROUND_START);
    var heads = new ArrayList<Long>();
    var stop = new StopInRound(node.chain, () -> heads.add(node.chain.view().head().blockNum()));
    node.chain.subscribe(stop);
    stop.arm(order);
    long last = ROUND_START.state().blockNum() + 2L * CYCLE;
    node.follow(ROUND_START.until(state -> state.blockNum() == last));
    return heads;
  }
}
