package dev.nyala.feeds;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.statehistory.Fixtures;
import dev.nyala.statehistory.Recording;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AbiHistoryTest {
  @Test
  void aStoreOfFormatOneCanBeRead(@TempDir Path folder) throws IOException {
    Fixtures.unpack(getClass(), "kafka-abis-v1", folder);
    try (var history = new AbiHistory(folder, Recording.GENESIS.chainId())) {
      Name token = Name.of("token");
      assertThat(history.lastBlock()).isEqualTo(8);
      assertThat(history.after(1, token)).isNull();
      Bytes abi = history.after(8, token);
      assertThat(AbiDefinition.read(new ByteReader(abi)).tables())
          .extracting(AbiDefinition.TableType::name)
          .contains(Name.of("accounts"));
    }
  }
}
