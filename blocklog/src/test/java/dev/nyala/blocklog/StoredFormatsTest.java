package dev.nyala.blocklog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every release opens these files, which hold blocks 2 to 4. They are never written anew. */
class StoredFormatsTest {
  private static final Digest CHAIN = Digest.of(new byte[] {1});
  private static final Digest LAST_ID =
      Digest.fromHex("0000000443bc79afe5a513373d80a5c6bda8b5d63268dd64ccfc9d455597d4f6");
  private static final String JOURNAL = "journal-000000000000.dat";
  private static final int VERSION_OFFSET = 4;

  @TempDir Path folder;

  private void install(String fixture, String name, int version) throws IOException {
    try (InputStream in = getClass().getResourceAsStream(fixture)) {
      byte[] content = in.readAllBytes();
      content[VERSION_OFFSET] += (byte) (version - 1);
      Files.write(folder.resolve(name), content);
    }
  }

  private BlockLog openLog() {
    return BlockLog.open(folder, new LogLayout.Single(), EntryFraming.NODEOS);
  }

  @Test
  void aJournalOfVersion1Opens() throws IOException {
    install("journal-v1.dat", JOURNAL, 1);
    try (var journal = ReversibleJournal.open(folder, CHAIN)) {
      assertThat(journal.blocks())
          .toIterable()
          .extracting(SignedBlock::id)
          .hasSize(3)
          .endsWith(LAST_ID);
    }
  }

  @Test
  void aBlogOfVersion1Opens() throws IOException {
    install("blog-v1.log", "blocks.log", 1);
    try (BlockLog log = openLog()) {
      assertThat(log.header().orElseThrow().chainId()).isEqualTo(CHAIN);
      assertThat(log.range()).isEqualTo(new BlockRange(2, 5));
      assertThat(log.block(4).id()).isEqualTo(LAST_ID);
    }
  }

  @Test
  void laterVersionsAreRefusedByName() throws IOException {
    install("journal-v1.dat", JOURNAL, 2);
    install("blog-v1.log", "blocks.log", 2);
    assertThatThrownBy(() -> ReversibleJournal.open(folder, CHAIN))
        .hasMessageContainingAll(JOURNAL, "newer");
    assertThatThrownBy(this::openLog).hasMessageContainingAll("blocks.log", "newer");
  }
}
