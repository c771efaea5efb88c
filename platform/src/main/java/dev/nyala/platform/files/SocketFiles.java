package dev.nyala.platform.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/**
 * Unix sockets at paths of any length. The system takes only about 100 bytes as a socket's address,
 * so a longer path is reached through a short link that lasts for one call.
 */
public final class SocketFiles {
  /** Within the limits of both Linux and macOS. */
  private static final int MAX_ADDRESS_BYTES = 100;

  /** Binds or connects a socket. */
  public interface Opener<T> {
    T open(UnixDomainSocketAddress address) throws IOException;
  }

  private SocketFiles() {}

  /**
   * Binds a listener, in place of a socket file that a killed node left behind. The caller deletes
   * the file when it stops listening.
   */
  public static <T> T bind(Path file, Opener<T> binder) throws IOException {
    deleteIfAbandoned(file);
    if (isShort(file)) {
      return binder.open(UnixDomainSocketAddress.of(file));
    }
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      throw new BindException("Address already in use");
    }
    // The file's own name may be long too, so it is given only after the binding.
    String interimName = ".%08x".formatted(file.hashCode());
    Path interim = file.resolveSibling(interimName);
    deleteIfAbandoned(interim);
    T listener =
        throughLink(
            requireNonNull(file.toAbsolutePath().getParent()),
            link -> binder.open(UnixDomainSocketAddress.of(link.getPath().resolve(interimName))));
    Files.move(interim, file);
    return listener;
  }

  /** Waits while the listener's backlog is full. Closing the socket ends that wait. */
  public static void connect(SocketChannel socket, Path file) throws IOException {
    var _ =
        isShort(file)
            ? socket.connect(UnixDomainSocketAddress.of(file))
            : throughLink(file.toAbsolutePath(), socket::connect);
  }

  /** Connects without waiting, and hangs up at once. */
  public static void probe(Path file) throws IOException {
    try (SocketChannel socket = SocketChannel.open(StandardProtocolFamily.UNIX)) {
      socket.configureBlocking(false);
      connect(socket, file);
    }
  }

  /** Leaves alone a socket that has a listener, and a file that is no socket. */
  public static void deleteIfAbandoned(Path file) throws IOException {
    if (Files.exists(file) && Files.readAttributes(file, BasicFileAttributes.class).isOther()) {
      try {
        probe(file);
      } catch (ConnectException _) {
        Files.delete(file);
      }
    }
  }

  private static boolean isShort(Path file) {
    return file.toString().getBytes(UTF_8).length <= MAX_ADDRESS_BYTES;
  }

  private static <T> T throughLink(Path target, Opener<T> opener) throws IOException {
    Path folder = Files.createTempDirectory("nyala");
    try {
      Path link = Files.createSymbolicLink(folder.resolve("link"), target);
      return opener.open(UnixDomainSocketAddress.of(link));
    } finally {
      DurableFiles.deleteTree(folder);
    }
  }
}
