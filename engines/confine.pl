# Confines this process and then becomes the given program, which cannot undo it. See docs/confinement.md.
#
#   confine.pl [--read PATH | --list PATH | --write PATH | --engine | --no-listening | --if-possible]... -- PROGRAM ARGS
#
# Files, signals and other processes are Landlock's part (landlock(7)); sockets, and what Landlock does not look at,
# are that of a seccomp filter (seccomp(2)). Neither needs privileges or namespaces. With no program, it prints the
# version of Landlock. It is Perl because Node cannot make these system calls, and Perl starts in a few milliseconds.
use strict;

my ($CREATE_RULESET, $ADD_RULE, $RESTRICT_SELF, $ASK_VERSION, $PATH_BENEATH) = (444, 445, 446, 1, 1);
my ($SET_SECCOMP, $FILTER_MODE, $NO_NEW_PRIVILEGES, $O_PATH) = (22, 2, 38, 010000000);

# Each system call's number on x86-64 and on arm64, which lacks some old ones.
my %CALLS = (
  prctl => [157, 167], capget => [125, 90], capset => [126, 91], prlimit64 => [302, 261],
  socket => [41, 198], socketpair => [53, 199], connect => [42, 203], bind => [49, 200], listen => [50, 201],
  setsid => [112, 157], setpgid => [109, 154], truncate => [76, 45], open_by_handle_at => [304, 265],
  io_uring_setup => [425, 425], bpf => [321, 280], perf_event_open => [298, 241], userfaultfd => [323, 282],
  add_key => [248, 217], request_key => [249, 218], keyctl => [250, 219], syslog => [103, 116],
  shmget => [29, 194], shmat => [30, 196], shmctl => [31, 195], mq_open => [240, 180], mq_unlink => [241, 181],
  msgget => [68, 186], msgsnd => [69, 189], msgrcv => [70, 188], msgctl => [71, 187],
  semget => [64, 190], semop => [65, 193], semctl => [66, 191], semtimedop => [220, 192],
  chmod => [90], fchmod => [91, 52], fchmodat => [268, 53], fchmodat2 => [452, 452],
  chown => [92], fchown => [93, 55], lchown => [94], fchownat => [260, 54],
  utime => [132], utimes => [235], futimesat => [261], utimensat => [280, 88],
  setxattr => [188, 5], lsetxattr => [189, 6], fsetxattr => [190, 7], setxattrat => [463, 463],
  removexattr => [197, 14], lremovexattr => [198, 15], fremovexattr => [199, 16], removexattrat => [466, 466],
);
# By the machine's number in an ELF header: its column above, and its name in seccomp.
my %MACHINES = (62 => { column => 0, arch => 0xC000003E }, 183 => { column => 1, arch => 0xC00000B7 });

# Ways to the network, to stores that outlive a job, and into parts of the kernel that no converter needs.
my @REFUSED = qw(connect truncate open_by_handle_at io_uring_setup bpf perf_event_open userfaultfd syslog
  add_key request_key keyctl shmget shmat shmctl mq_open mq_unlink msgget msgsnd msgrcv msgctl
  semget semop semctl semtimedop);
# Landlock would let these change any file of the user. Programs stop when they fail, so they succeed and do nothing.
my @IGNORED = qw(chmod fchmod fchmodat fchmodat2 chown fchown lchown fchownat utime utimes futimesat utimensat
  setxattr lsetxattr fsetxattr setxattrat removexattr lremovexattr fremovexattr removexattrat);

my ($machine, @grants, %flags);

sub number_of { return $CALLS{ $_[0] }[ $machine->{column} ] }

sub find_machine {
  open(my $perl, '<:raw', $^X) or die "$^X cannot be read\n";
  read($perl, my $header, 20);
  my ($class, $number) = unpack('x4 C x13 v', $header);
  my $is_64_bit = $class == 2;
  return ($is_64_bit && $MACHINES{$number}) || die "the processor is neither x86-64 nor arm64\n";
}

# Root keeps only its right to pass over file modes, so that it can convert other users' files. Landlock still applies.
sub drop_privileges {
  my ($VERSION_3, $DAC_OVERRIDE_AND_READ_SEARCH) = (0x20080522, 0b110);
  my ($header, $held) = (pack('L l', $VERSION_3, 0), "\0" x 24);
  syscall(number_of('capget'), $header, $held) == 0 or die "capabilities cannot be read ($!)\n";
  my $kept = unpack('L', $held) & $DAC_OVERRIDE_AND_READ_SEARCH;
  my $sets = pack('L6', $kept, $kept, 0, 0, 0, 0);
  syscall(number_of('capset'), $header, $sets) == 0 or die "capabilities cannot be dropped ($!)\n";
  syscall(number_of('prctl'), $NO_NEW_PRIVILEGES, 1, 0, 0, 0) == 0 or die "no_new_privs cannot be set ($!)\n";
}

sub restrict_files {
  my ($version) = @_;
  my ($EXECUTE, $WRITE_FILE, $READ_FILE, $READ_DIR) = (1 << 0, 1 << 1, 1 << 2, 1 << 3);
  my ($MAKE_DEVICES, $TRUNCATE, $IOCTL_DEVICE) = (1 << 6 | 1 << 11, 1 << 14, 1 << 15);
  my $rights_known = $version >= 5 ? 16 : $version >= 3 ? 15 : $version == 2 ? 14 : 13;
  my $all = (1 << $rights_known) - 1;
  my $for_files = $EXECUTE | $WRITE_FILE | $READ_FILE | $TRUNCATE;
  my %rights = (
    '--list' => $READ_DIR,
    '--read' => $EXECUTE | $READ_FILE | $READ_DIR,
    '--write' => $all & ~($EXECUTE | $MAKE_DEVICES | $IOCTL_DEVICE),
  );
  my $signals_and_abstract_sockets = $version >= 6 ? 0b11 : 0;
  my $handled = pack('Q3', $all, 0, $signals_and_abstract_sockets);
  my $ruleset = syscall($CREATE_RULESET, $handled, length $handled, 0);
  $ruleset >= 0 or die "Landlock makes no ruleset ($!)\n";
  for my $grant (@grants) {
    my ($kind, $path) = @$grant;
    # Most systems lack some of the paths.
    sysopen(my $handle, $path, $O_PATH) or next;
    my $allowed = -d $handle ? $rights{$kind} : $rights{$kind} & $for_files;
    my $rule = pack('Q l', $allowed, fileno $handle);
    syscall($ADD_RULE, $ruleset, $PATH_BENEATH, $rule, 0);
  }
  syscall($RESTRICT_SELF, $ruleset, 0) == 0 or die "Landlock refuses the rules ($!)\n";
}

# Instructions of classic BPF. A jump names how many instructions it skips if its test holds, and if not.
sub load { return pack('S C C L', 0x20, 0, 0, $_[0]) }
sub mask { return pack('S C C L', 0x54, 0, 0, $_[0]) }
sub if_equal { return pack('S C C L', 0x15, $_[1], $_[2], $_[0]) }
sub if_at_least { return pack('S C C L', 0x35, $_[1], $_[2], $_[0]) }
sub answer { return pack('S C C L', 0x06, 0, 0, $_[0]) }

# Instructions that run for this system call alone, and end in an answer.
sub on_call {
  my ($name, @instructions) = @_;
  my $number = number_of($name) // return;
  return (if_equal($number, 0, scalar @instructions), @instructions);
}

sub restrict_calls {
  my ($CALL, $ARCH, $FIRST_ARGUMENT, $SECOND_ARGUMENT) = (0, 4, 16, 24);
  my ($AF_UNIX, $STREAM, $SEQPACKET, $TYPE_BITS, $FIRST_X32_CALL) = (1, 1, 5, 0xF, 0x40000000);
  my ($ERRNO, $EACCES) = (0x00050000, 13);
  my ($allow, $refuse, $ignore) = map { answer($_) } (0x7FFF0000, $ERRNO | $EACCES, $ERRNO);
  # A datagram socket could send to an address without connecting.
  my @only_unix_streams = (
    load($FIRST_ARGUMENT), if_equal($AF_UNIX, 1, 0), $refuse,
    load($SECOND_ARGUMENT), mask($TYPE_BITS), if_equal($STREAM, 2, 0), if_equal($SEQPACKET, 1, 0), $refuse, $allow,
  );
  my @ignored = @IGNORED;
  # An engine is ended by its process group, so nothing may leave that.
  push @ignored, qw(setsid setpgid) if $flags{'--engine'};
  push @ignored, qw(bind listen) if $flags{'--no-listening'};
  my @filter = (
    # The calls of 32-bit programs have other numbers.
    load($ARCH), if_equal($machine->{arch}, 1, 0), $refuse,
    load($CALL), if_at_least($FIRST_X32_CALL, 0, 1), $refuse,
    (map { on_call($_, @only_unix_streams) } qw(socket socketpair)),
    # Process 0 is the caller itself.
    on_call('prlimit64', load($FIRST_ARGUMENT), if_equal(0, 1, 0), $refuse, $allow),
    (map { on_call($_, $refuse) } @REFUSED),
    (map { on_call($_, $ignore) } @ignored),
    $allow,
  );
  my $code = join '', @filter;
  my $program = pack('S x6 P', scalar @filter, $code);
  syscall(number_of('prctl'), $SET_SECCOMP, $FILTER_MODE, $program) == 0 or die "the kernel takes no seccomp filter ($!)\n";
}

sub confine {
  $machine = find_machine();
  my $version = syscall($CREATE_RULESET, 0, 0, $ASK_VERSION);
  $version >= 1 or die "the kernel offers no Landlock ($!)\n";
  drop_privileges();
  restrict_files($version);
  restrict_calls();
  return $version;
}

while (@ARGV && (my $option = shift) ne '--') {
  if ($option =~ /^--(read|list|write)$/) { push @grants, [$option, shift] }
  else { $flags{$option} = 1 }
}
my $version = $flags{'--if-possible'} ? eval { confine() } : confine();
if (!@ARGV) {
  print $version;
  exit;
}
exec { $ARGV[0] } @ARGV;
print STDERR "$ARGV[0]: $!\n";
exit 127;
