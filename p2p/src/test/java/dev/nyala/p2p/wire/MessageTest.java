package dev.nyala.p2p.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Project;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.json.JsonMapper;

/** Against frames that nodeos sent. */
class MessageTest {
  private static final int SIZE_BYTES = 4;

  static List<String> frames() {
    return JsonMapper.shared()
        .readTree(Project.ROOT.resolve("acceptance/data/p2p-messages.json"))
        .get("samples")
        .valueStream()
        .map(sample -> sample.get("frame").asString())
        .toList();
  }

  private static Message read(String frame) {
    return Message.read(Bytes.fromHex(frame.substring(2 * SIZE_BYTES)));
  }

  @ParameterizedTest(name = "frame {index}")
  @MethodSource("frames")
  void aFrameIsWrittenAsItWasRead(String frame) {
    assertThat(read(frame).toFrame().toHex()).isEqualTo(frame);
  }

  @ParameterizedTest(name = "frame {index}")
  @MethodSource("frames")
  void aCutFrameIsRefused(String frame) {
    assertThatThrownBy(() -> read(frame.substring(0, frame.length() - 2)))
        .isInstanceOf(ChainException.class);
  }
}
