// What the tests ask of Windows itself.
//   control list             prints each process: its id, its parent's, its priority class and its name
//   control event PID N      delivers a console event, as Windows does: on a new thread that runs CtrlRoutine
//   control service COMMAND  runs a command line above normal priority, as WinSW does
//   control desktop          keeps the desktop open, and never ends
#include <windows.h>
#include <stdio.h>
#include <tlhelp32.h>

static int list(void) {
  HANDLE all = CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0);
  PROCESSENTRY32 each = {sizeof each};
  for (BOOL more = Process32First(all, &each); more; more = Process32Next(all, &each)) {
    HANDLE process = OpenProcess(PROCESS_QUERY_INFORMATION, FALSE, each.th32ProcessID);
    printf("%lu %lu %lu %s\n", each.th32ProcessID, each.th32ParentProcessID, GetPriorityClass(process), each.szExeFile);
  }
  return 0;
}

static int event(DWORD pid, INT_PTR number) {
  HANDLE process = OpenProcess(PROCESS_ALL_ACCESS, FALSE, pid);
  void *routine = GetProcAddress(GetModuleHandleA("kernelbase.dll"), "CtrlRoutine");
  HANDLE thread = CreateRemoteThread(process, NULL, 0, routine, (void *)number, 0, NULL);
  if (!thread) return 1;
  if (number < CTRL_CLOSE_EVENT) return 0;
  // After a close or a shutdown, Windows ends the process as soon as its handlers return.
  WaitForSingleObject(thread, 30000);
  TerminateProcess(process, 99);
  return 0;
}

static int service(char *line) {
  STARTUPINFOA startup = {sizeof startup};
  PROCESS_INFORMATION made;
  DWORD code = 1;
  if (!CreateProcessA(NULL, line, NULL, NULL, TRUE, ABOVE_NORMAL_PRIORITY_CLASS, NULL, NULL, &startup, &made)) return 1;
  SetPriorityClass(made.hProcess, ABOVE_NORMAL_PRIORITY_CLASS);
  WaitForSingleObject(made.hProcess, INFINITE);
  GetExitCodeProcess(made.hProcess, &code);
  return code;
}

int main(int count, char **args) {
  if (count == 4 && !strcmp(args[1], "event")) return event(atoi(args[2]), atoi(args[3]));
  if (count == 3 && !strcmp(args[1], "service")) return service(args[2]);
  if (count == 2 && !strcmp(args[1], "desktop") && GetDesktopWindow()) {
    puts("open");
    fflush(stdout);
    Sleep(INFINITE);
  }
  return list();
}
