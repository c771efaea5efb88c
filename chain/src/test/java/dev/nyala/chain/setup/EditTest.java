package dev.nyala.chain.setup;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.crypto.PublicKey;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class EditTest {
  private static final Name ALICE = Name.of("alice");
  private static final Edit.Place PLACE =
      new Edit.Place(Name.of("notebook"), ALICE, Name.of("notes"), 7);
  private static final List<Edit> EDITS =
      List.of(
          new Edit.SetRow(
              PLACE,
              ALICE,
              Bytes.fromHex("0102"),
              Optional.of(
                  List.of(
                      new Edit.SecondaryKey(
                          SecondaryKind.FLOAT64, Bytes.fromHex("000000000000f03f"))))),
          new Edit.DeleteRow(PLACE),
          new Edit.SetBalance(Name.of("eosio.token"), ALICE, Asset.of("1.0000 SYS")),
          new Edit.SetContract(ALICE, Optional.of(Bytes.fromHex("0061736d")), Optional.empty()),
          new Edit.SetKey(
              ALICE,
              Name.EMPTY,
              PublicKey.read(new ByteReader(Bytes.fromHex("0002" + "00".repeat(31) + "01")))));

  @Test
  void editsAreReadAndWrittenAsInTheFirstVersion() throws IOException {
    try (InputStream fixture = EditTest.class.getResourceAsStream("edits-v1.hex")) {
      List<Bytes> stored =
          new String(fixture.readAllBytes(), US_ASCII).lines().map(Bytes::fromHex).toList();
      assertThat(EDITS).map(edit -> edit.toAction().data()).isEqualTo(stored);
      assertThat(stored).map(data -> Edit.read(new ByteReader(data))).isEqualTo(EDITS);
    }
  }
}
