//! The names that TypeScript 7's library has and the embedded one lacks. If that compiler's library files are not
//! installed, these types are unknown, but code that uses them must not be reported as unresolved.
//! `__test__/projects/compiler.test.mjs` checks that the lists are complete.

use super::{LibSet, Library};

const IN_PAGES: &str = "CSSContainerCondition CSSFontFaceDescriptors CloseWatcher CloseWatcherEventMap \
    CloseWatcherOptions DigitalCredentialPresentationProtocol DocumentPictureInPicture DocumentPictureInPictureEvent \
    DocumentPictureInPictureEventInit DocumentPictureInPictureEventMap DocumentPictureInPictureOptions \
    FullscreenKeyboardLock HTMLOrSVGOrMathMLElement HighlightHitResult HighlightsFromPointOptions \
    HyperlinkElementUtils ParseHTMLUnsafeOptions SanitizerPI SanitizerProcessingInstruction SerialPortFilter \
    SerialPortRequestOptions SetHTMLOptions SetHTMLUnsafeOptions documentPictureInPicture";

const IN_PAGES_AND_WORKERS: &str = "BluetoothServiceUUID FlowControlType GPUBufferUsage GPUColorWrite GPUMapMode \
    GPUShaderStage GPUTextureUsage NotificationAction Origin ParityType Serial SerialInputSignals SerialOptions \
    SerialOutputSignals SerialPort SerialPortEventMap SerialPortInfo WebTransportConnectionStats \
    WebTransportDatagramStats WebTransportReceiveStream WebTransportReceiveStreamStats WebTransportReliabilityMode \
    WebTransportSendStream WebTransportSendStreamStats";

/// The last of these names is in the namespace `Temporal`.
const IN_THE_LANGUAGE: &str = "AbstractModuleSource RawJSON RawJSONInstance ZonedDateTimeToLocaleStringOptions";

/// Whether the newer counterparts of the embedded `libs` declare `name`.
pub fn newer_declares(name: &str, libs: LibSet) -> bool {
    let lists = [
        ("dom", IN_PAGES),
        ("dom", IN_PAGES_AND_WORKERS),
        ("webworker", IN_PAGES_AND_WORKERS),
        // This is the newest embedded edition, so the libraries of any later one include it.
        ("es2025", IN_THE_LANGUAGE),
    ];
    lists.into_iter().any(|(lib, names)| {
        names.split(' ').any(|newer| newer == name) && Library::EMBEDDED.members(libs).any(|(member, _)| member == lib)
    })
}
