package dev.nyala.chain.consensus.voting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.consensus.Policies;
import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SafetyFileTest {
  private static final long MAGIC = 0x5AFE_1111_5AFE_1111L;
  private static final BlsPublicKey KEY = Policies.key(0).publicKey();
  private static final BlockRef VOTE =
      new BlockRef(new Digest(1, 2, 3, 4), new BlockTimestamp(7), Digest.ZERO, 0, 0);
  private static final BlockRef LOCK =
      new BlockRef(new Digest(5, 6, 7, 8), new BlockTimestamp(3), Digest.ZERO, 0, 0);

  private SafetyFile store;

  @BeforeEach
  void choosePath(@TempDir Path folder) {
    store = new SafetyFile(folder.resolve("safety.dat"));
  }

  @Test
  void aMissingFileHoldsNoRecords() {
    assertThat(store.load()).isEmpty();
  }

  @Test
  void recordsComeBackAndAFlippedBitIsNoticed() throws IOException {
    var records =
        new LinkedHashMap<>(
            Map.of(KEY, new FinalizerSafetyState(VOTE, LOCK, new BlockTimestamp(5))));
    store.save(records);
    assertThat(store.load()).isEqualTo(records);

    byte[] content = Files.readAllBytes(store.file());
    content[130] ^= 1;
    Files.write(store.file(), content);
    assertThatThrownBy(store::load).hasMessageContainingAll("safety.dat", "checksum");
  }

  @ParameterizedTest
  @CsvSource({"true, 7", "false, 0"})
  void versionZeroPutsAVoteOnAnotherBranchAsLateAsItCouldBe(boolean votedElsewhere, int slot)
      throws IOException {
    var out = new ByteWriter().writeUint64(MAGIC).writeUint64(0).writeUint64(1).write(KEY);
    VOTE.writeShort(out);
    LOCK.writeShort(out);
    Files.write(store.file(), out.writeBool(votedElsewhere).toArray());
    assertThat(store.load())
        .isEqualTo(Map.of(KEY, new FinalizerSafetyState(VOTE, LOCK, new BlockTimestamp(slot))));
  }

  @ParameterizedTest
  @CsvSource({"1, 0", MAGIC + ", 2", MAGIC + ", -1"})
  void anotherMagicNumberOrVersionIsRefused(long magic, long version) throws IOException {
    Files.write(
        store.file(),
        new ByteWriter().writeUint64(magic).writeUint64(version).writeUint64(0).toArray());
    assertThatThrownBy(store::load).hasMessageContaining("no safety file of version 0 or 1");
  }
}
