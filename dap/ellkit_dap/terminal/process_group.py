"""A shell together with all that it starts, so that they can be ended as one.

That is a process group, or on Windows a job object. A job's processes also end if the adapter is killed.
"""

import os
import signal
import subprocess
import sys
import weakref
from contextlib import suppress
from typing import Any

if sys.platform == "win32":
    import ctypes
    from ctypes.wintypes import DWORD, HANDLE

    _CREATE_SUSPENDED = 4
    # The job's two records are long, and one field of each is needed: (kind, size in DWORDs, the field).
    _ACCOUNTING, _ACCOUNTING_SIZE, _ACTIVE_PROCESSES = 1, 12, 10
    _LIMITS, _LIMITS_SIZE, _LIMIT_FLAGS = 9, 36 if ctypes.sizeof(HANDLE) == 8 else 28, 4
    _KILL_ON_JOB_CLOSE = 0x2000

    _kernel = ctypes.WinDLL("kernel32")
    _kernel.CreateJobObjectW.restype = HANDLE

    class _Job:
        def __init__(self, command: str, **options: Any) -> None:
            self._job = HANDLE(_kernel.CreateJobObjectW(None, None))
            weakref.finalize(self, _kernel.CloseHandle, self._job)
            limits = (DWORD * _LIMITS_SIZE)()
            limits[_LIMIT_FLAGS] = _KILL_ON_JOB_CLOSE
            _kernel.SetInformationJobObject(self._job, _LIMITS, limits, ctypes.sizeof(limits))
            # It starts suspended, so that it can start nothing before it is in the job.
            flags = _CREATE_SUSPENDED | subprocess.CREATE_NEW_PROCESS_GROUP
            self.shell = subprocess.Popen(command, shell=True, creationflags=flags, **options)
            process = HANDLE(vars(self.shell)["_handle"])
            _kernel.AssignProcessToJobObject(self._job, process)
            ctypes.WinDLL("ntdll").NtResumeProcess(process)

        @property
        def has_processes(self) -> bool:
            counts = (DWORD * _ACCOUNTING_SIZE)()
            _kernel.QueryInformationJobObject(self._job, _ACCOUNTING, counts, ctypes.sizeof(counts), None)
            return bool(counts[_ACTIVE_PROCESSES])

        def kill(self) -> None:
            _kernel.TerminateJobObject(self._job, 1)
            with suppress(OSError):
                self.shell.kill()  # in case the job would not take it
            self.shell.wait()

    ProcessGroup = _Job

else:

    class _Session:
        def __init__(self, command: str, **options: Any) -> None:
            self.shell = subprocess.Popen(command, shell=True, start_new_session=True, **options)

        @property
        def has_processes(self) -> bool:
            if self.shell.poll() is None:
                return True
            # The group bears the shell's number. If a process has that number again, it is a stranger's.
            return _exists(-self.shell.pid) and not _exists(self.shell.pid)

        def kill(self) -> None:
            if self.has_processes:
                with suppress(OSError):
                    os.killpg(self.shell.pid, signal.SIGKILL)
                self.shell.wait()

    def _exists(number: int) -> bool:
        """A negative number names a process group. Signal 0 only asks."""
        try:
            os.kill(number, 0)
        except OSError as error:
            return not isinstance(error, ProcessLookupError)
        return True

    ProcessGroup = _Session
