; One user's installation, which needs no administrator. installer/__main__.py defines the names in capitals.
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
!ifdef QUICK
    SetCompress off
!else
    SetCompressor /SOLID lzma
    SetCompressorDictSize 64
!endif

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define Name "Texture Studio"
!define Program "$INSTDIR\runtime\${Name}.exe"
!define Data "$LOCALAPPDATA\texture-studio"
!define Classes "Software\Classes"
!define Project "TextureStudio.Project"
!define Listing "Software\Microsoft\Windows\CurrentVersion\Uninstall\TextureStudio"

Name "${Name}"
OutFile "${OUTPUT}"
BrandingText "${Name} ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\${Name}"
InstallDirRegKey HKCU "${Listing}" InstallLocation
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "${Name}"
VIAddVersionKey FileDescription "${Name} Setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright ""

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEFINISHPAGE_BITMAP "${PICTURE}"
!define MUI_WELCOMEPAGE_TITLE "${Name} ${VERSION}"
!define MUI_WELCOMEPAGE_TEXT "Paint and grow textures from examples, and repair photos.$\n$\nThis installs it \
    for you alone, so it needs no administrator. It downloads nothing."
!define MUI_FINISHPAGE_TITLE "${Name} is ready"
!define MUI_FINISHPAGE_TEXT "It is in the Start menu, and a double click opens its projects."
!define MUI_FINISHPAGE_RUN "${Program}"
!define MUI_FINISHPAGE_LINK "The licences of the software that comes with it"
!define MUI_FINISHPAGE_LINK_LOCATION "$INSTDIR\licences\README.txt"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes ${Name}. Your projects, pictures, settings and autosaved work stay."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Only these folders are ours. Whatever else a person has put in $INSTDIR stays.
!macro RemoveProgram
    ${Do}
        ClearErrors
        Delete "$INSTDIR\runtime\${PYTHON_DLL}" ; Windows refuses while any window or command is running
        ${IfNot} ${FileExists} "$INSTDIR\runtime\${PYTHON_DLL}"
            ${Break}
        ${EndIf}
        MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "${Name} is running. Save your work and close it first." \
            /SD IDCANCEL IDRETRY +2
        Abort "${Name} is running, so nothing was changed."
    ${Loop}
    RMDir /r "$INSTDIR\runtime"
    RMDir /r "$INSTDIR\licences"
    RMDir /r "${Data}\Cache"
!macroend

Function .onInit
    ${IfNot} ${AtLeastBuild} 17763
        MessageBox MB_ICONSTOP "${Name} needs Windows 10 (version 1809 or later) or Windows 11." /SD IDOK
        Abort
    ${EndIf}
FunctionEnd

Section
    ${If} ${FileExists} "$INSTDIR\Uninstall ${Name}.exe"
        !insertmacro RemoveProgram
    ${ElseIf} ${FileExists} "$INSTDIR\runtime"
    ${OrIf} ${FileExists} "$INSTDIR\licences"
        MessageBox MB_ICONSTOP "$INSTDIR holds other files that would be in the way. Choose an empty folder." /SD IDOK
        Abort "Nothing was installed."
    ${EndIf}

    ; These come first, so that an installation that is cut short can be removed or run again.
    SetOutPath "$INSTDIR"
    WriteUninstaller "$INSTDIR\Uninstall ${Name}.exe"
    WriteRegStr HKCU "${Listing}" DisplayName "${Name}"
    WriteRegStr HKCU "${Listing}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${Listing}" DisplayIcon "${Program}"
    WriteRegStr HKCU "${Listing}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${Listing}" UninstallString '"$INSTDIR\Uninstall ${Name}.exe"'
    WriteRegStr HKCU "${Listing}" QuietUninstallString '"$INSTDIR\Uninstall ${Name}.exe" /S'
    WriteRegDWORD HKCU "${Listing}" EstimatedSize ${KILOBYTES}
    WriteRegDWORD HKCU "${Listing}" NoModify 1
    WriteRegDWORD HKCU "${Listing}" NoRepair 1

    SetDetailsPrint textonly
    File /r "${STAGE}/*"

    SetOutPath "$DOCUMENTS" ; the folder that the shortcut starts in
    CreateShortcut "$SMPROGRAMS\${Name}.lnk" "${Program}"
    WriteRegStr HKCU "${Classes}\.tstudio" "" "${Project}"
    WriteRegStr HKCU "${Classes}\${Project}" "" "${Name} project"
    WriteRegStr HKCU "${Classes}\${Project}\DefaultIcon" "" "${Program},0"
    WriteRegStr HKCU "${Classes}\${Project}\shell\open\command" "" '"${Program}" "%1"'
    ${RefreshShellIcons}
SectionEnd

Section Uninstall
    !insertmacro RemoveProgram
    RMDir /r "${Data}\Logs"
    RMDir "${Data}\recovery" ; each of these only if it is empty
    RMDir "${Data}"
    Delete "$SMPROGRAMS\${Name}.lnk"
    ReadRegStr $0 HKCU "${Classes}\.tstudio" ""
    ${If} $0 == "${Project}"
        DeleteRegKey HKCU "${Classes}\.tstudio"
    ${EndIf}
    DeleteRegKey HKCU "${Classes}\${Project}"
    DeleteRegKey HKCU "${Listing}"
    ${RefreshShellIcons}
    Delete "$INSTDIR\Uninstall ${Name}.exe"
    RMDir "$INSTDIR"
SectionEnd
