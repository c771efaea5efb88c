package dev.nyala.chain.consensus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.Cases;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ForkDbFileTest {
  private static final long MAGIC = 0x30510FDB;

  /** Leap's layout: the root's state, each other state with its block and a flag, the head's id. */
  @Test
  void theFileOfLeapGivesItsBlocksParentsFirst(@TempDir Path folder) throws IOException {
    Cases.Recorded chain = Cases.read("dpos.three-producers", folder);
    List<SignedBlock> blocks = chain.blocks().subList(1, 8);
    var states = new ArrayList<>(List.of(BlockState.genesis(chain.genesis())));
    blocks.forEach(block -> states.add(states.getLast().next(block, FeatureCatalog.DEFAULT)));

    var out = new ByteWriter().writeUint32(MAGIC).writeUint32(1);
    DposCodec.write((DposState) states.getFirst(), out);
    out.writeListSize(blocks.size());
    for (int i = blocks.size() - 1; i >= 0; i--) {
      DposCodec.write((DposState) states.get(i + 1), out);
      out.writeOptional(Optional.of(blocks.get(i))).writeBool(i % 2 == 0);
    }
    out.writeDigest(blocks.getLast().id());

    assertThat(ForkDbFile.blocksIn(out.toArray())).isEqualTo(blocks);
  }

  @Test
  void anotherVersionIsNamed() {
    byte[] file = new ByteWriter().writeUint32(MAGIC).writeUint32(2).toArray();
    assertThatThrownBy(() -> ForkDbFile.blocksIn(file)).hasMessageContaining("version 2");
  }
}
