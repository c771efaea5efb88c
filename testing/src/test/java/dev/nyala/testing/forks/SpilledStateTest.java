package dev.nyala.testing.forks;

import static dev.nyala.testing.forks.Tip.OFFICERS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.chainbase.StateView;
import dev.nyala.protocol.Name;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.QuietLogs;
import java.nio.file.Path;
import java.util.ArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** A follower whose reversible blocks and unsaved changes are far more than its heap may keep. */
@ExtendWith(QuietLogs.class)
class SpilledStateTest {
  private static final Tip START =
      Tip.first().next(Actions.setFinalizers(OFFICERS)).until(SavannaState.class::isInstance);
  private static final Tip FORK_POINT = grow(START, 1, 150);
  private static final Tip STALLED = grow(FORK_POINT, 1, 250);

  @TempDir Path folder;

  /** Each block makes an account, of a name that depends on the branch. */
  private static Tip grow(Tip tip, long branch, int blocks) {
    for (int i = 0; i < blocks; i++) {
      tip = tip.next(Actions.newAccount(new Name((branch << 59) + 16 * tip.state().blockNum())));
    }
    return tip;
  }

  private static Tip finalized(Tip tip) {
    Tip certified = tip.next(0, tip.certificate(true));
    return certified.next(0, certified.certificate(true));
  }

  private static void assertIsAt(Follower follower, Tip tip) {
    assertThat(follower.head()).isEqualTo(tip.state().id());
    try (ChainReader reader = follower.chain.readHead();
        StateView wanted = tip.trunk().database().view(tip.root())) {
      assertThat(IntegrityHash.of(reader.state(), reader.view().head()))
          .isEqualTo(IntegrityHash.of(wanted, tip.state()));
    }
  }

  @Test
  void itSwitchesToADeepForkAndBackAndSavesTheWinner() {
    try (var storage = DiskStorage.open(folder, DiskStorage.TINY)) {
      var follower = new Follower(STALLED, storage.stores(), ReadMode.HEAD);
      Tip rival = FORK_POINT.next(300, null);
      assertThat(follower.offer(rival.spoiled())).isPresent();
      assertIsAt(follower, STALLED);

      rival = grow(rival, 2, 60);
      follower.follow(rival);
      assertIsAt(follower, rival);

      Tip winner = finalized(STALLED.next(400, null));
      follower.follow(winner);
      assertIsAt(follower, winner);
      assertThat(storage.checkpointNum()).isGreaterThan(STALLED.state().blockNum());
    }
  }

  @Test
  void itFollowsAForkFromAFinalBlockWhoseStateWasNotKept() {
    try (var storage = DiskStorage.open(folder, DiskStorage.TINY)) {
      Tip certified = FORK_POINT.next(0, FORK_POINT.certificate(true));
      Tip stalled = grow(certified, 3, 200);
      var follower = new Follower(stalled, storage.stores(), ReadMode.HEAD);
      follower.follow(stalled.next(0, certified.certificate(true)));
      assertThat(follower.irreversibleNum()).isEqualTo(FORK_POINT.state().blockNum());
      assertThat(storage.checkpointNum()).isLessThan(follower.irreversibleNum());

      Tip rival = finalized(FORK_POINT.next(300, FORK_POINT.certificate(true)));
      follower.follow(rival);
      assertIsAt(follower, rival);
    }
  }

  @Test
  void inIrreversibleModeItChecksAndExecutesTheBlocksFromDisk() {
    try (var storage = DiskStorage.open(folder, DiskStorage.TINY)) {
      var follower = new Follower(STALLED, storage.stores(), ReadMode.IRREVERSIBLE);
      assertThat(follower.head().blockNum()).isLessThan(START.state().blockNum());
      follower.follow(finalized(STALLED));
      assertIsAt(follower, STALLED);
    }
  }

  @Test
  void changesLeaveTheHeapWhileAListenerHoldsCheckpointsBack() {
    try (var storage = DiskStorage.open(folder, DiskStorage.TINY)) {
      var follower = new Follower(START, storage.stores(), ReadMode.HEAD);
      var roots = new ArrayList<StateRoot>();
      var holder =
          new ChainListener() {
            @Override
            public boolean allowsCheckpoint(long blockNum) {
              return false;
            }

            @Override
            public void onBlockApplied(AppliedBlock applied) {
              roots.add(applied.root());
            }
          };
      follower.chain.subscribe(holder);
      long held = storage.checkpointNum();
      Tip tip = START;
      for (int i = 0; i < 8; i++) {
        tip = finalized(grow(tip, 4, 10));
      }
      follower.follow(tip);
      assertThat(storage.checkpointNum()).isEqualTo(held);
      assertThat(roots.getFirst().canBeSaved()).as("it has been spilled").isFalse();

      follower.chain.unsubscribe(holder);
      tip = finalized(tip);
      follower.follow(tip);
      assertThat(storage.checkpointNum()).isGreaterThan(held);
      assertIsAt(follower, tip);
    }
  }
}
