package dev.nyala.platform.files;

import java.io.IOException;
import java.net.ConnectException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/** The files of unix sockets, which a killed node leaves behind. */
public final class SocketFiles {
  private SocketFiles() {}

  /** Leaves alone a socket that has a listener, and a file that is no socket. */
  public static void deleteIfAbandoned(UnixDomainSocketAddress address) throws IOException {
    Path file = address.getPath();
    if (Files.exists(file) && Files.readAttributes(file, BasicFileAttributes.class).isOther()) {
      try {
        SocketChannel.open(address).close();
      } catch (ConnectException _) {
        Files.delete(file);
      }
    }
  }
}
