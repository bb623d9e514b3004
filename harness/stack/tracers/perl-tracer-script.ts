/**
 * A tracer for x86-64, in Perl since that can make system calls and needs no compiler. Its arguments are the trace
 * file, the seccomp filter in hex, the table of calls as `name:args` words, and a bwrap command.
 *
 * It writes the lines that strace would, without results, and each only once. A line is in the file before its call
 * runs, so the tracer can be killed at any time. A line that starts with `!` says why the trace is incomplete.
 */
export const PERL_TRACER_SCRIPT = String.raw`
use strict;
sub SYS_PTRACE () { 101 } sub SYS_PRCTL () { 157 } sub SYS_PROCESS_VM_READV () { 310 }
sub CONT () { 7 } sub SEIZE () { 0x4206 } sub LISTEN () { 0x4208 } sub GET_SYSCALL_INFO () { 0x420e }
sub SECCOMP_STOP () { 0x7057f } sub EVENT_STOP () { 128 } sub SIGTRAP () { 5 } sub WAIT_ALL () { 0x40000000 }
sub PR_SET_PDEATHSIG () { 1 } sub SIGKILL () { 9 } sub F_SETFD () { 2 } sub AT_FDCWD () { -100 }
sub ENOENT () { 2 } sub ESRCH () { 3 } sub PAGE () { 4096 } sub PATH_MAX () { 4096 } sub CHUNK () { 256 }
# TRACEFORK, TRACEVFORK, TRACECLONE, TRACESECCOMP and EXITKILL.
sub OPTIONS () { 0x10008e }
sub MAX_LINES () { 100_000 }
my %CRASHES = (4 => 'ILL', 6 => 'ABRT', 7 => 'BUS', 8 => 'FPE', 11 => 'SEGV');

my ($file, $filter, $table, $bwrap, @words) = @ARGV;
my @calls = map { [split /:/, $_, 2] } split(' ', $table), 'unknown:';
length(pack 'p', '') == 8 or die "this perl is not a 64-bit program\n";
syscall SYS_PRCTL, PR_SET_PDEATHSIG, SIGKILL;
open my $trace, '>', $file or die "cannot write $file: $!\n";

# bwrap installs the filter last, so its own calls cause no stop.
pipe my $filter_out, my $filter_in or die "pipe: $!\n";
pipe my $attached_out, my $attached_in or die "pipe: $!\n";
my $first = fork // die "fork: $!\n";
if (!$first) {
  close $attached_in;
  sysread $attached_out, my $byte, 1 or exit 1;
  fcntl $filter_out, F_SETFD, 0;
  exec $bwrap, '--seccomp', fileno $filter_out, @words or die "cannot run $bwrap: $!\n";
}
syscall(SYS_PTRACE, SEIZE, $first, 0, OPTIONS) == 0 or die "ptrace: $!\n";
syswrite $filter_in, pack 'H*', $filter;
close $filter_in;
syswrite $attached_in, '.';

my ($info, $chunk) = ("\0" x 88, "\0" x CHUNK);
my ($into_chunk, $chunk_size) = (pack('PQ', $chunk, CHUNK), pack 'Q', CHUNK);
my ($pid, $exit_status, $lines, %written, %crashing);
# By architecture and call: where its path is in $info, its name, and the paths that need no other line in any working folder.
my %known;
while (($pid = waitpid -1, WAIT_ALL) > 0) {
  my $status = ${'$'}{^CHILD_ERROR_NATIVE};
  if ($status != SECCOMP_STOP) { other_event($status); next }
  if (syscall(SYS_PTRACE, GET_SYSCALL_INFO, $pid, 88, $info) > 0) {
    # Nearly all calls name one plain, absolute path, and most repeat an earlier one, so this part is kept short.
    my $known = $known{substr($info, 4, 4) . substr $info, 80, 4};
    my $path = $known
      && syscall(SYS_PROCESS_VM_READV, $pid, $into_chunk, 1, substr($info, $known->[0], 8) . $chunk_size, 1, 0) == CHUNK
      ? unpack 'Z*', $chunk : undef;
    if (!defined $path) { read_call() }
    elsif (!$known->[2]{$path}) {
      if ($path =~ m{^/[-\w./+]{0,250}\z}a && $lines < MAX_LINES) { $known->[2]{$path} = 1; put("$pid $known->[1](\"$path\")") }
      else { read_call() }
    }
  } else { failed('a call') }
  syscall SYS_PTRACE, CONT, $pid, 0, 0;
}
exit $exit_status;

sub other_event {
  my ($status) = @_;
  return ended($status & 0x7f, $status >> 8) if ($status & 0xff) != 0x7f;
  my ($event, $signal) = ($status >> 16, $status >> 8 & 0xff);
  # A process that a signal has stopped must stay stopped.
  return syscall SYS_PTRACE, LISTEN, $pid, 0, 0 if $event == EVENT_STOP && $signal != SIGTRAP;
  $crashing{$pid} = process_name() if !$event && $CRASHES{$signal};
  syscall SYS_PTRACE, CONT, $pid, 0, $event ? 0 : $signal;
}

# $info is a struct ptrace_syscall_info: the architecture at 4, the instruction's address at 8, the arguments from 32,
# the filter's result at 80.
sub read_call {
  return if $lines >= MAX_LINES;
  my ($architecture, $index, @args) = unpack '@4 L @80 L @32 Q4', $info;
  my $is_64_bit = $architecture >> 31;
  @args = map { $_ & 0xffffffff } @args if !$is_64_bit;
  my ($name, $kinds) = @{ $calls[$index] // $calls[-1] };
  return put("! a program made the system call $name") if !$kinds;
  my ($descriptor, @parts) = AT_FDCWD;
  for my $kind (split //, $kinds) {
    my $arg = shift @args;
    if ($kind eq 'd') { $descriptor = unpack 'l', pack 'L', $arg }
    elsif ($kind eq 'p') {
      my $path = $arg ? read_string($arg) // return failed('a path') : '';
      # This is fstat, and the descriptor's file was traced when it was opened.
      my $is_fstat = $path eq '' && $name =~ /stat/;
      return put_fstat($arg) if $is_fstat && $name eq 'newfstatat';
      my $is_absolute = $path =~ m{^/};
      if (($is_fstat || $is_absolute) && $is_64_bit && $kinds =~ /^d?p$/ && $name ne 'execve' && length $path < CHUNK) {
        ($known{pack 'LL', $architecture, $index} //= [24 + 8 * length $kinds, $name])->[2]{$path} = 1;
      }
      return if $is_fstat;
      push @parts, folder($descriptor) // return failed('a folder') if !$is_absolute;
      push @parts, '"' . escaped($path) . '"';
    }
  }
  push @parts, folder($descriptor) // return failed('a folder') if $kinds eq 'd';
  my $line = "$name(" . join(', ', @parts) . ')';
  # A crash is put down to the program that its process ran last.
  put("$pid $line") if !$written{$line}++ || $name eq 'execve';
}

# The distance of its empty path from the calling instruction, for the filter of later runs.
sub put_fstat {
  use integer;
  my $line = 'fstat(' . (($_[0] - unpack '@8 Q', $info) & 0xffffffff) . ')';
  put("$pid $line") if !$written{$line}++;
}

sub read_string {
  my ($address, $text) = ($_[0], '');
  while (length $text < PATH_MAX) {
    # The next page may not be mapped.
    my $in_page = PAGE - $address % PAGE;
    my $from = pack 'QQ', $address, $in_page < CHUNK ? $in_page : CHUNK;
    my $length = syscall SYS_PROCESS_VM_READV, $pid, $into_chunk, 1, $from, 1, 0;
    return if $length <= 0;
    my $end = index $chunk, "\0";
    return $text . substr $chunk, 0, $end if $end >= 0 && $end < $length;
    $text .= substr $chunk, 0, $length;
    $address += $length;
  }
  $text;
}

sub folder {
  my $path = readlink($_[0] == AT_FDCWD ? "/proc/$pid/cwd" : "/proc/$pid/fd/$_[0]") // return;
  ($_[0] == AT_FDCWD ? 'AT_FDCWD' : $_[0]) . '<' . escaped($path) . '>';
}

sub ended {
  my ($signal, $code) = @_;
  my $name = delete $crashing{$pid};
  put("$pid<$name> +++ killed by SIG$CRASHES{$signal} +++") if defined $name && $CRASHES{$signal};
  $exit_status //= $signal ? 128 + $signal : $code if $pid == $first;
}

sub process_name {
  open my $comm, '<', "/proc/$pid/comm" or return '';
  escaped(<$comm> =~ s/\n\z//r);
}

# If the process was killed, or the descriptor is not open, the call reads nothing.
sub failed { put("! the tracer cannot read $_[0]: $!") if $! != ESRCH && $! != ENOENT }
sub escaped { $_[0] =~ s/([^ !#-;=?-\[\]-~])/sprintf '\\%03o', ord $1/ger }

sub put {
  my $text = ++$lines == MAX_LINES ? "! it named too many paths\n" : "$_[0]\n";
  syswrite($trace, $text) == length $text or warn "ppdproof-tracer: cannot write $file: $!\n";
}
`;
