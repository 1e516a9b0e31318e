package dev.lowtide.live.linux;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Makes network namespaces for a test and removes them, with the processes started in them, when it ends. Use it as
 * {@code @RegisterExtension final TestNamespaces namespaces = new TestNamespaces();}.
 */
public final class TestNamespaces implements AfterEachCallback {
    private final List<NetworkNamespace> made = new ArrayList<>();
    private final List<Process> started = new ArrayList<>();

    /** Skips the test with the reason, or fails it in CI. */
    public static void unavailable(String reason) {
        if ("true".equals(System.getenv("CI"))) {
            throw new AssertionError(reason);
        }
        Assumptions.abort(reason);
    }

    public static void needs(String program, String packageName) {
        if (new SystemProgram(program, packageName).find().isEmpty()) {
            unavailable("needs " + program + " from the package " + packageName);
        }
    }

    /** A new namespace with loopback up, in which TUN devices can be made. */
    public NetworkNamespace create() {
        try {
            NetworkNamespace namespace = new NetworkNamespace();
            made.add(namespace);
            namespace.ip("link set lo up");
            namespace.call(() -> TunDevice.open("trial")).close();
            return namespace;
        } catch (LinuxException e) {
            unavailable(e.getMessage());
            throw e;
        }
    }

    /** Joins two namespaces with a veth pair, up and without addresses. */
    public void join(NetworkNamespace one, String oneInterface, NetworkNamespace other, String otherInterface) {
        one.ip(
                "link add " + oneInterface + " type veth peer name " + otherInterface + " netns " + other.path(),
                "link set " + oneInterface + " up");
        other.ip("link set " + otherInterface + " up");
    }

    /** Starts a process inside, which is killed with its descendants when the test ends. */
    public Process start(NetworkNamespace namespace, ProcessBuilder builder) {
        Process process = namespace.call(builder::start);
        started.add(process);
        return process;
    }

    @Override
    public void afterEach(ExtensionContext context) {
        for (Process process : started) {
            List<ProcessHandle> descendants = process.descendants().toList();
            process.destroyForcibly();
            descendants.forEach(ProcessHandle::destroyForcibly);
        }
        made.forEach(NetworkNamespace::close);
    }
}
