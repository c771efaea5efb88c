package dev.nyala.protocol.codec;

import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.UInt128;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CodecTest {
  @ParameterizedTest
  @CsvSource({"0,00", "127,7f", "128,8001", "16383,ff7f", "624485,e58e26", "4294967295,ffffffff0f"})
  void aVarUintIsLeb128(long value, String hex) {
    assertThat(new ByteWriter(0).writeVarUint32(value).toBytes()).hasToString(hex);
    assertThat(ByteWriter.varUintSize(value)).isEqualTo(hex.length() / 2);
    ByteReader in = reader(hex);
    assertThat(in.readVarUint32()).isEqualTo(value);
    assertThat(in.overlongCount()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"8000,0", "8180808000,1", "ffffffff7f,4294967295", "8180808080,1"})
  void anOverlongVarUintIsReadToItsFifthByteAndNoted(String hex, long value) {
    ByteReader in = reader(hex + "2a");
    assertThat(in.readVarUint32()).isEqualTo(value);
    assertThat(in.overlongCount()).isOne();
    assertThat(in.readUint8()).isEqualTo(0x2a);
  }

  @ParameterizedTest
  @CsvSource({"0,00", "-1,01", "1,02", "2147483647,feffffff0f", "-2147483648,ffffffff0f"})
  void aVarIntIsZigzagCoded(int value, String hex) {
    assertThat(new ByteWriter().writeVarInt32(value).toBytes()).hasToString(hex);
    assertThat(reader(hex).readVarInt32()).isEqualTo(value);
  }

  @Test
  void numbersAreLittleEndianAndContainersCountThemselves() {
    Bytes packed =
        new ByteWriter(1)
            .writeUint16(0xfffe)
            .writeUint32(0xffff_fffdL)
            .writeUint128(new UInt128(2, 1))
            .writeList(List.of("é", ""), ByteWriter::writeString)
            .writeOptional(Optional.of(7), ByteWriter::writeUint8)
            .toBytes();
    assertThat(packed)
        .hasToString("fefffdffffff" + "01000000000000000200000000000000" + "0202c3a900" + "0107");
    var in = new ByteReader(packed);
    assertThat(in.readUint16()).isEqualTo(0xfffe);
    assertThat(in.readUint32()).isEqualTo(0xffff_fffdL);
    assertThat(in.readUint128()).isEqualTo(new UInt128(2, 1));
    assertThat(in.readList(ByteReader::readString)).containsExactly("é", "");
    assertThat(in.readOptional(ByteReader::readUint8)).contains(7);
    assertThat(in.hasRemaining()).isFalse();
  }

  @Test
  void aSizeWithinItsLimitFailsOnlyForLackOfData() {
    assertRefused(ErrorCode.OUT_OF_RANGE, () -> sized(20 << 20).readBytes());
    assertRefused(ErrorCode.ASSERT, () -> sized((20 << 20) + 1).readBytes());
    assertRefused(ErrorCode.OUT_OF_RANGE, () -> sized(1 << 20).readList(ByteReader::readName));
    assertRefused(ErrorCode.ASSERT, () -> sized((1 << 20) + 1).readList(ByteReader::readName));
  }

  @Test
  void flagsAndVariantsOutOfRangeAreRefused() {
    assertRefused(ErrorCode.ASSERT, () -> reader("02").readBool());
    assertRefused(ErrorCode.ASSERT, () -> reader("03").readVariantIndex(3));
  }

  @Test
  void aReaderStaysWithinItsPartOfTheArray() {
    assertRefused(ErrorCode.OUT_OF_RANGE, () -> new ByteReader(new byte[16], 4, 7).readInt64());
  }

  private static ByteReader reader(String hex) {
    return new ByteReader(Bytes.fromHex(hex));
  }

  private static ByteReader sized(long size) {
    return new ByteReader(new ByteWriter().writeVarUint32(size).toBytes());
  }
}
