package dev.nyala.testing.simulation.disk;

import java.io.IOException;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessMode;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryStream;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.attribute.FileTime;
import java.nio.file.spi.FileSystemProvider;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;

/**
 * What {@link Files} calls for a path of a {@link SimulatedDisk}: the part of it that a node uses.
 */
final class DiskProvider extends FileSystemProvider {
  private record Attributes(boolean isDirectory, long size) implements BasicFileAttributes {
    @Override
    public boolean isRegularFile() {
      return !isDirectory;
    }

    @Override
    public boolean isSymbolicLink() {
      return false;
    }

    @Override
    public boolean isOther() {
      return false;
    }

    @Override
    public FileTime lastModifiedTime() {
      return creationTime();
    }

    @Override
    public FileTime lastAccessTime() {
      return creationTime();
    }

    @Override
    public FileTime creationTime() {
      return FileTime.fromMillis(0);
    }

    @Override
    public Object fileKey() {
      return null;
    }
  }

  private final SimulatedDisk disk;

  DiskProvider(SimulatedDisk disk) {
    this.disk = disk;
  }

  @Override
  public FileChannel newFileChannel(
      Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
      throws IOException {
    if (disk.isFolder(path)) {
      return new DiskChannel(disk, path, new FileContent(), disk.folder(path)::sync);
    }
    Folder folder = disk.folder(path.getParent());
    String name = SimulatedDisk.nameOf(path);
    if (options.contains(StandardOpenOption.CREATE) && folder.find(name) == null) {
      disk.allocate();
      folder.change(names -> names.put(name, new FileContent()));
    }
    FileContent file = disk.file(path);
    if (options.contains(StandardOpenOption.TRUNCATE_EXISTING)) {
      file.truncate(0);
    }
    return new DiskChannel(disk, path, file, file::sync);
  }

  @Override
  public SeekableByteChannel newByteChannel(
      Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
      throws IOException {
    return newFileChannel(path, options, attributes);
  }

  @Override
  public DirectoryStream<Path> newDirectoryStream(
      Path folder, DirectoryStream.Filter<? super Path> filter) throws IOException {
    var children = new ArrayList<Path>();
    for (String name : disk.folder(folder).names()) {
      if (filter.accept(folder.resolve(name))) {
        children.add(folder.resolve(name));
      }
    }
    return new DirectoryStream<>() {
      @Override
      public Iterator<Path> iterator() {
        return children.iterator();
      }

      @Override
      public void close() {}
    };
  }

  @Override
  public void createDirectory(Path folder, FileAttribute<?>... attributes) throws IOException {
    disk.createFolder(folder);
  }

  @Override
  public void delete(Path path) throws IOException {
    var _ = disk.file(path);
    disk.change();
    disk.folder(path.getParent()).change(names -> names.remove(SimulatedDisk.nameOf(path)));
  }

  @Override
  public void move(Path from, Path to, CopyOption... options) throws IOException {
    if (!from.getParent().equals(to.getParent())) {
      throw new UnsupportedOperationException("a move between folders");
    }
    FileContent file = disk.file(from);
    disk.change();
    disk.folder(to.getParent())
        .change(
            names -> {
              names.remove(SimulatedDisk.nameOf(from));
              names.put(SimulatedDisk.nameOf(to), file);
            });
  }

  @Override
  public void checkAccess(Path path, AccessMode... modes) throws IOException {
    var _ = readAttributes(path, BasicFileAttributes.class);
  }

  @Override
  public <A extends BasicFileAttributes> A readAttributes(
      Path path, Class<A> type, LinkOption... options) throws IOException {
    return type.cast(
        disk.isFolder(path)
            ? new Attributes(true, 0)
            : new Attributes(false, disk.file(path).size()));
  }

  @Override
  public Map<String, Object> readAttributes(Path path, String names, LinkOption... options) {
    throw new UnsupportedOperationException();
  }

  @Override
  public boolean isSameFile(Path first, Path second) {
    return first.equals(second);
  }

  @Override
  public boolean isHidden(Path path) {
    return false;
  }

  @Override
  public String getScheme() {
    return "simulated";
  }

  @Override
  public void copy(Path from, Path to, CopyOption... options) {
    throw new UnsupportedOperationException();
  }

  @Override
  public FileSystem newFileSystem(URI uri, Map<String, ?> settings) {
    throw new UnsupportedOperationException();
  }

  @Override
  public FileSystem getFileSystem(URI uri) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Path getPath(URI uri) {
    throw new UnsupportedOperationException();
  }

  @Override
  public FileStore getFileStore(Path path) {
    throw new UnsupportedOperationException();
  }

  @Override
  public <V extends FileAttributeView> V getFileAttributeView(
      Path path, Class<V> type, LinkOption... options) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setAttribute(Path path, String name, Object value, LinkOption... options) {
    throw new UnsupportedOperationException();
  }
}
