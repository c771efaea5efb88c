package dev.nyala.platform.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.BindException;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SocketFilesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"1, 8", "140, 8", "140, 100"})
  void aSocketIsBoundOnceAndAgainAfterAKill(int folderLength, int nameLength) throws IOException {
    Path parent = Files.createDirectory(folder.resolve("d".repeat(folderLength)));
    Path file = parent.resolve("s".repeat(nameLength));
    for (int start = 0; start < 2; start++) {
      try (ServerSocketChannel listener = listen(file);
          SocketChannel client = connect(file);
          SocketChannel accepted = listener.accept()) {
        client.write(ByteBuffer.allocate(3));
        assertThat(accepted.read(ByteBuffer.allocate(8))).isEqualTo(3);
        assertThatThrownBy(() -> listen(file)).isInstanceOf(BindException.class);
      }
      assertThat(DurableFiles.list(parent)).containsExactly(file);
    }
  }

  @Test
  void aFileThatIsNoSocketIsKept() throws IOException {
    Path file = Files.writeString(folder.resolve("s".repeat(140)), "notes");
    assertThatThrownBy(() -> listen(file)).isInstanceOf(BindException.class);
    assertThat(file).hasContent("notes");
  }

  private static ServerSocketChannel listen(Path file) throws IOException {
    return SocketFiles.bind(
        file, address -> ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(address));
  }

  private static SocketChannel connect(Path file) throws IOException {
    SocketChannel socket = SocketChannel.open(StandardProtocolFamily.UNIX);
    SocketFiles.connect(socket, file);
    return socket;
  }
}
