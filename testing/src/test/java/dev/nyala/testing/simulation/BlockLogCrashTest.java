package dev.nyala.testing.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.EntryFraming;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.Seeds;
import dev.nyala.testing.simulation.disk.SimulatedDisk;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Crashes the block log alone, which reaches in seconds the rare tears that whole nodes meet once
 * in hours.
 */
@ExtendWith(QuietLogs.class)
class BlockLogCrashTest {
  private static final List<SignedBlock> BLOCKS = blocksWithLongTransactions();

  /**
   * Blocks of several sectors, in which a lost one may pass for an action's data. Some hold zeros
   * of their own.
   */
  private static List<SignedBlock> blocksWithLongTransactions() {
    var blocks = new ArrayList<SignedBlock>();
    var chain = new ScriptedChain(List.of(), blocks::add);
    var random = new SplittableRandom(1);
    while (blocks.size() < 300) {
      byte[] data = new byte[random.nextInt(3_000)];
      Arrays.fill(data, (byte) random.nextInt(4));
      if (random.nextBoolean()) {
        chain.push(Actions.bios("note", new ByteWriter().writeInt32(blocks.size()).writeRaw(data)));
      }
      chain.produce();
    }
    return blocks;
  }

  @Test
  void aCrashAtAnyMomentLosesNoAppendedBlockAndKeepsNoTornOne() {
    Seeds.orFirst(300)
        .forEach(
            seed ->
                assertThatCode(() -> new Run(seed).untilAllIsAppended())
                    .as("seed %d", seed)
                    .doesNotThrowAnyException());
  }

  private static final class Run {
    private final RandomGenerator random;
    private final SimulatedDisk disk;
    private final Path folder;
    private final LogLayout layout;
    private final EntryFraming framing;
    private int changesLeft;
    private long appendedEnd = 1;

    Run(long seed) {
      random = new SplittableRandom(seed);
      disk = new SimulatedDisk(random);
      folder = disk.path("/blocks");
      layout =
          List.of(
                  new LogLayout.Single(),
                  new LogLayout.Split(90, Integer.MAX_VALUE, folder, null),
                  new LogLayout.Pruned(20))
              .get(random.nextInt(3));
      framing = random.nextBoolean() ? EntryFraming.NODEOS : EntryFraming.BLOG;
      disk.beforeEachChange(
          () -> {
            if (changesLeft-- <= 0) {
              throw new NodeProcess.Death();
            }
          });
    }

    void untilAllIsAppended() {
      while (appendedEnd <= BLOCKS.size()) {
        changesLeft = random.nextInt(30);
        try {
          openAndAppend();
        } catch (NodeProcess.Death _) {
          if (random.nextInt(3) > 0) {
            disk.losePower();
          }
        }
      }
    }

    private void openAndAppend() {
      BlockLog log = BlockLog.open(folder, layout, framing);
      log.startDropping();
      if (log.range().isEmpty()) {
        assertThat(appendedEnd).isEqualTo(1);
        log.begin(ScriptedChain.GENESIS);
      }
      assertThat(log.range().end()).isGreaterThanOrEqualTo(appendedEnd);
      assertThat(log.range().begin())
          .isLessThanOrEqualTo(
              layout instanceof LogLayout.Pruned(long kept)
                  ? Math.max(1, log.range().end() - kept)
                  : 1);
      for (long blockNum = log.range().begin(); blockNum < log.range().end(); blockNum++) {
        assertThat(BLOCKS.get((int) blockNum - 1).packed().equals(log.packed(blockNum)))
            .as("block %d is intact", blockNum)
            .isTrue();
      }
      for (appendedEnd = log.range().end();
          appendedEnd <= BLOCKS.size();
          appendedEnd = log.range().end()) {
        int from = (int) appendedEnd - 1;
        log.append(BLOCKS.subList(from, Math.min(BLOCKS.size(), from + 1 + random.nextInt(12))));
      }
    }
  }
}
