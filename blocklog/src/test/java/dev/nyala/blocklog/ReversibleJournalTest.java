package dev.nyala.blocklog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Blocks;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReversibleJournalTest {
  private static final Digest CHAIN = Digest.of(new byte[] {1});
  private static final List<SignedBlock> BLOCKS = Blocks.through(6);

  @TempDir Path folder;

  private void append(List<SignedBlock> blocks) {
    try (var journal = ReversibleJournal.open(folder, CHAIN)) {
      journal.append(blocks);
    }
  }

  private List<SignedBlock> stored(Digest chainId) {
    var blocks = new ArrayList<SignedBlock>();
    try (var journal = ReversibleJournal.open(folder, chainId)) {
      journal.blocks().forEachRemaining(blocks::add);
    }
    return blocks;
  }

  @Test
  void aTornRecordIsPassedOverAndLaterBlocksAreKept() throws IOException {
    append(BLOCKS.subList(0, 4));
    Path file = DurableFiles.list(folder).getFirst();
    byte[] whole = Files.readAllBytes(file);
    Files.write(file, Arrays.copyOf(whole, whole.length - 5));
    assertThat(stored(CHAIN)).isEqualTo(BLOCKS.subList(0, 3));
    append(BLOCKS);
    assertThat(stored(CHAIN)).isEqualTo(BLOCKS);
  }

  @Test
  void compactingLeavesOnlyTheLaterBlocksOfAFile() {
    SignedBlock lastFinal = BLOCKS.get(2);
    List<SignedBlock> later = BLOCKS.subList(3, BLOCKS.size());
    try (var journal = ReversibleJournal.open(folder, CHAIN)) {
      journal.append(BLOCKS);
      journal.compactThrough(lastFinal.blockNum(), lastFinal.timestamp());
      assertThat(journal.packed(lastFinal.id())).isNull();
      assertThat(later).allMatch(block -> block.packed().equals(journal.packed(block.id())));
    }
    try (var journal = ReversibleJournal.open(folder, CHAIN)) {
      assertThat(journal.blocks()).toIterable().containsExactlyElementsOf(later);
    }
  }

  @Test
  void aBlockIsReadByItsIdUntilItIsDroppedAndDamageIsNoticed() throws IOException {
    append(BLOCKS.subList(0, 3));
    try (var journal = ReversibleJournal.open(folder, CHAIN)) {
      journal.append(BLOCKS);
      assertThat(BLOCKS).allMatch(block -> block.packed().equals(journal.packed(block.id())));

      journal.dropThrough(3, BLOCKS.getLast().timestamp());
      assertThat(journal.packed(BLOCKS.getFirst().id())).isNull();

      Path file = DurableFiles.list(folder).getLast();
      byte[] bytes = Files.readAllBytes(file);
      bytes[bytes.length - 1] ^= 1;
      Files.write(file, bytes);
      assertThatThrownBy(() -> journal.packed(BLOCKS.getLast().id()))
          .isInstanceOf(StorageException.class);
    }
  }

  @Test
  void blocksOfAnotherChainAreNotOffered() {
    append(BLOCKS);
    assertThat(stored(Digest.ZERO)).isEmpty();
  }

  @Test
  void aFileGoesOnlyWhenAllItsBlocksAreOld() {
    append(BLOCKS.subList(0, 3));
    append(BLOCKS.subList(3, 6));
    try (var journal = ReversibleJournal.open(folder, CHAIN)) {
      journal.dropThrough(5, BLOCKS.getLast().timestamp());
    }
    assertThat(stored(CHAIN)).isEqualTo(BLOCKS.subList(3, 6));
  }

  @Test
  void aFileStaysUntilFinalityHasPassedItsLastSlot() {
    append(BLOCKS.subList(3, 6));
    append(BLOCKS.subList(0, 3));
    try (var journal = ReversibleJournal.open(folder, CHAIN)) {
      journal.dropThrough(100, BLOCKS.get(4).timestamp());
    }
    assertThat(stored(CHAIN)).isEqualTo(BLOCKS.subList(3, 6));
  }
}
