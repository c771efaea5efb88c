package dev.nyala.statehistory.vram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateView;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.statehistory.vram.VramStore.Entry;
import dev.nyala.statehistory.vram.VramStore.Eviction;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VramTest {
  private static final Name DIARY = Name.of("diary");
  private static final Bytes ROW = Bytes.ofUtf8("a row");

  @Test
  void dataIsNamedAsIpfsNamesIt() {
    String empty = "ipfs://zb2rhmy65F3REf8SZp7De11gxtECBGgUKaLdiDj7MCGCHxbDW";
    assertThat(ContentId.of(Bytes.EMPTY)).hasToString(empty).isEqualTo(ContentId.parse(empty));
    assertThatExceptionOfType(ChainException.class)
        .isThrownBy(() -> ContentId.parse(empty.replace("zb2", "zc2")));
  }

  @Test
  void aContractSpeaksOnlyForItselfAndOtherLinesArePassedOver() {
    String request =
        "{\"etype\":\"service_request\",\"payer\":\"%s\",\"service\":\"%s\",\"action\":\"commit\",\"provider\":\"\",\"data\":\"%s\"}\n";
    String console =
        "hello {\n"
            + request.formatted("other", "ipfsservice1", "AQI=")
            + request.formatted("diary", "oracleservic", "AQI=")
            + request.formatted("diary", "ipfsservice1", "!")
            + "no end of line"
            + request.formatted("diary", "ipfsservice1", "AQI=");
    assertThat(ServiceRequest.in(DIARY, console))
        .containsExactly(new ServiceRequest(DIARY, "commit", Name.EMPTY, Bytes.fromHex("0102")));
  }

  /** The text is what the contract library hashes, and the bytes are the key in its memory. */
  @ParameterizedTest
  @CsvSource({
    "64, 1, diary-............1, 0100000000000000",
    "128, 20000000000000001, diary-............2-............1, 01000000000000000200000000000000",
    "256, 300000000000000000000000000000001, diary--............3--............1, "
        + "0300000000000000000000000000000001000000000000000000000000000000"
  })
  void aRowIsFoundByAKeyOfEachSize(int bits, String number, String hashed, String stored) {
    Bytes bucket =
        new ByteWriter()
            .writeName(DIARY)
            .writeRaw(Bytes.fromHex(stored))
            .writeRaw(packed(ROW))
            .toBytes();
    var buckets = new ArrayList<>(Collections.nCopies(64, packed(Bytes.EMPTY)));
    Bytes hash = new ByteWriter().writeDigest(Digest.of(Bytes.ofUtf8(hashed))).toBytes();
    buckets.set(hash.get(24) & 63, packed(bucket));
    Bytes shard = new ByteWriter().writeList(buckets, ByteWriter::writeBytes).toBytes();
    Map<ContentId, Bytes> contents =
        Map.of(ContentId.of(shard), shard, ContentId.of(bucket), bucket);
    try (Database database = Database.inMemory(Tables.SCHEMA);
        StateView state = database.view(database.checkpointRoot())) {
      var table =
          new ShardedTable(
              new ChainTables(state),
              DIARY,
              DIARY,
              Layout.USUAL,
              id -> contents.getOrDefault(id, Bytes.EMPTY));
      assertThat(
              table.pathFrom(
                  ContentId.of(shard), new RowKey(DIARY, new BigInteger(number, 16), bits)))
          .containsExactly(ContentId.of(shard), ContentId.of(bucket), ContentId.of(ROW));
    }
  }

  private static Bytes packed(Bytes data) {
    return Bytes.fromHex("01551220" + Digest.of(data));
  }

  @Test
  void aStoreOfVersion1OpensWhole(@TempDir Path folder) throws IOException {
    try (InputStream in = new GZIPInputStream(getClass().getResourceAsStream("vram-v1.mdb.gz"))) {
      Files.copy(in, folder.resolve("data.mdb"));
    }
    try (var store = new VramStore(folder, Digest.ZERO)) {
      assertThat(store.data(ContentId.of(ROW))).contains(ROW);
      assertThat(store.evictions(KeyRange.ALL, 10))
          .containsExactly(new Eviction(new Entry(DIARY, ContentId.of(ROW)), true, 2, false, 77));
    }
  }
}
