package dev.nyala.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateView;
import dev.nyala.chainbase.lmdb.LmdbStore;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every release opens this state, which has rows in each table. It is never written anew. */
class StoredStateTest {
  @Test
  void aChainsStateOfVersion1OpensWhole(@TempDir Path folder) throws IOException {
    try (InputStream in =
        new GZIPInputStream(getClass().getResourceAsStream("chain-state-v1.mdb.gz"))) {
      Files.copy(in, folder.resolve("data.mdb"));
    }
    try (Database old = Database.open(Tables.SCHEMA, LmdbStore.open(folder), Runnable::run);
        StateView state = old.view(old.checkpointRoot())) {
      assertThat(IntegrityHash.of(state, ChainStart.of(old).orElseThrow().block()))
          .hasToString("ded12166566a973bd01c942b0667d8d7ebfee1b9ef51cb8f6b41fef00912f5df");
      Tables.SCHEMA.indices().forEach(index -> assertKeysAreTodays(state, index));
    }
  }

  private static <R> void assertKeysAreTodays(StateView state, Index<R> index) {
    var derived = new ArrayList<Key>();
    state.all(index).forEach(row -> derived.add(index.keyOf(row)));
    assertThat(state.keys(index)).toIterable().as(index.name()).isNotEmpty().isEqualTo(derived);
  }
}
