package dev.nyala.testing.simulation.disk;

import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;

/**
 * A path on a {@link SimulatedDisk}.
 *
 * @param names a path of the real file system, used only to take names apart and put them together
 */
record DiskPath(DiskFileSystem fileSystem, Path names) implements Path {
  private Path wrap(Path other) {
    return other == null ? null : new DiskPath(fileSystem, other);
  }

  private static Path unwrap(Path path) {
    return ((DiskPath) path).names;
  }

  @Override
  public FileSystem getFileSystem() {
    return fileSystem;
  }

  @Override
  public boolean isAbsolute() {
    return names.isAbsolute();
  }

  @Override
  public Path getRoot() {
    return wrap(names.getRoot());
  }

  @Override
  public Path getFileName() {
    return wrap(names.getFileName());
  }

  @Override
  public Path getParent() {
    return wrap(names.getParent());
  }

  @Override
  public int getNameCount() {
    return names.getNameCount();
  }

  @Override
  public Path getName(int index) {
    return wrap(names.getName(index));
  }

  @Override
  public Path subpath(int begin, int end) {
    return wrap(names.subpath(begin, end));
  }

  @Override
  public boolean startsWith(Path other) {
    return names.startsWith(unwrap(other));
  }

  @Override
  public boolean endsWith(Path other) {
    return names.endsWith(unwrap(other));
  }

  @Override
  public Path normalize() {
    return wrap(names.normalize());
  }

  @Override
  public Path resolve(Path other) {
    return wrap(names.resolve(unwrap(other)));
  }

  @Override
  public Path relativize(Path other) {
    return wrap(names.relativize(unwrap(other)));
  }

  @Override
  public Path toAbsolutePath() {
    return fileSystem.getPath("/").resolve(this);
  }

  @Override
  public Path toRealPath(LinkOption... options) {
    return toAbsolutePath();
  }

  @Override
  public int compareTo(Path other) {
    return names.compareTo(unwrap(other));
  }

  @Override
  public String toString() {
    return names.toString();
  }

  @Override
  public URI toUri() {
    throw new UnsupportedOperationException();
  }

  @Override
  public WatchKey register(
      WatchService watcher, WatchEvent.Kind<?>[] events, WatchEvent.Modifier... modifiers) {
    throw new UnsupportedOperationException();
  }
}
