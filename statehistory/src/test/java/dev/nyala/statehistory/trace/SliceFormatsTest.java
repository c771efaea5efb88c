package dev.nyala.statehistory.trace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.platform.files.PositionalFile;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.ValueStream;
import dev.nyala.protocol.transaction.Action;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.Inflater;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the slices in the fixture are too small or too new to have. */
class SliceFormatsTest {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCompressedSliceIsInflatedFromTheNearestSeekPoint(
      boolean inflatedFirst, @TempDir Path folder) throws IOException {
    var packed = new ByteArrayOutputStream();
    var table = new ByteWriter();
    for (int part = 0; part < 3; part++) {
      if (part > 0) {
        long inflated = (long) part * CompressedSlice.STRIDE;
        table.writeUint64(inflatedFirst ? inflated : packed.size());
        table.writeUint64(inflatedFirst ? packed.size() : inflated);
      }
      // Each part ends its stream, so reading from an earlier point cannot reach a later part.
      byte[] content = new byte[CompressedSlice.STRIDE];
      content[100] = (byte) (part + 1);
      try (var deflater = new Deflater(Deflater.BEST_SPEED, true);
          var out = new DeflaterOutputStream(packed, deflater)) {
        out.write(content);
      }
    }
    packed.write(table.writeUint16(2).toArray());
    Path path = Files.write(folder.resolve("slice.clog"), packed.toByteArray());
    for (int part = 0; part < 3; part++) {
      try (var file = PositionalFile.openReadOnly(path);
          var inflater = new Inflater(true)) {
        assertThat(
                CompressedSlice.from(file, part * (long) CompressedSlice.STRIDE + 100, inflater)
                    .read())
            .isEqualTo(part + 1);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void theFormatsOfEosio2AreRead(int version) throws IOException {
    Name alice = Name.of("alice");
    Digest id = Digest.of(Bytes.ofUtf8("transaction"));
    var act = new Action(alice, Name.of("ping"), List.of(), Bytes.ofUtf8("data"));
    var out = new ByteWriter().writeVarUint32(version).writeDigest(Digest.ZERO).writeUint32(0);
    out.writeDigest(Digest.ZERO).writeUint32(5).writeName(alice);
    if (version == 1) {
      out.writeListSize(0).writeDigest(id).writeDigest(id).writeUint32(7);
    }
    out.writeListSize(1)
        .writeDigest(id)
        .writeListSize(1)
        .writeUint64(9)
        .writeName(alice)
        .write(act);
    if (version == 1) {
      out.writeUint8(0).writeUint32(300).writeVarUint32(16).writeListSize(0).writeRaw(new byte[13]);
    }
    var in = new ValueStream(new ByteArrayInputStream(out.toArray()), 0);

    TracedBlock block = SliceEntry.read(in, _ -> true);

    assertThat(in.isAtEnd()).isTrue();
    assertThat(block.transactions().getFirst().actions())
        .containsExactly(new TracedBlock.TracedAction(9, alice, act, Bytes.EMPTY));
    assertThat(
            block
                .transactions()
                .getFirst()
                .details()
                .map(details -> details.receipt().cpuUsageUs()))
        .isEqualTo(version == 1 ? Optional.of(300L) : Optional.empty());
  }
}
