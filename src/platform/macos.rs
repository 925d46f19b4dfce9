//! The two things that macOS asks of a program and winit does not pass on: to open the Finder's
//! files, and to quit, from Cmd+Q, the Dock or a logout.
//!
//! AppKit asks the application's delegate, and winit 0.30 panics if that is not its own. So its
//! delegate is given a subclass with two more methods. That has to happen after winit has made it,
//! and before the files that started the program arrive, which is before there is a window.

use std::cell::OnceCell;
use std::path::PathBuf;

use objc2::rc::Retained;
use objc2::runtime::{AnyObject, ClassBuilder, NSObject, Sel};
use objc2::{AnyThread, MainThreadMarker, define_class, msg_send, sel};
use objc2_app_kit::{
    NSApplication, NSApplicationTerminateReply, NSApplicationWillFinishLaunchingNotification,
};
use objc2_foundation::{
    NSArray, NSDictionary, NSNotification, NSNotificationCenter, NSURL, NSUserDefaults, ns_string,
};

/// What to do when macOS asks. Both are called on the main thread, and must not panic.
pub struct Requests {
    pub open: Box<dyn Fn(PathBuf)>,
    /// Says whether the process may end at once.
    pub quit: Box<dyn Fn() -> bool>,
}

thread_local! {
    /// A process has one application, and a method that is added to it can carry no state.
    static INSTALLED: OnceCell<(Requests, Retained<Observer>)> = const { OnceCell::new() };
}

define_class!(
    // SAFETY: `NSObject` asks nothing of a subclass, and this one has no `Drop`.
    #[unsafe(super(NSObject))]
    #[name = "RowcallLaunchObserver"]
    struct Observer;

    impl Observer {
        #[unsafe(method(willFinishLaunching:))]
        fn will_finish_launching(&self, _: &NSNotification) {
            if extend_delegate().is_none() {
                log::warn!("Files from the Finder will not open, and Cmd+Q will not ask to save");
            }
        }
    }
);

/// Call it once, on the main thread, before the event loop starts.
pub fn install(requests: Requests) {
    // AppKit would otherwise ask to open each word of the command line, the flags' values too.
    let (name, no) = (ns_string!("NSTreatUnknownArgumentsAsOpen"), ns_string!("NO"));
    let defaults = NSDictionary::<_, AnyObject>::from_slices(&[name], &[no]);
    // SAFETY: a string is a value that the defaults can hold.
    unsafe { NSUserDefaults::standardUserDefaults().registerDefaults(&defaults) };
    // SAFETY: `init` is `NSObject`'s, and returns the object.
    let observer: Retained<Observer> = unsafe { msg_send![Observer::alloc(), init] };
    // SAFETY: the observer has this method, which takes a notification, and is kept for good.
    unsafe {
        NSNotificationCenter::defaultCenter().addObserver_selector_name_object(
            &observer,
            sel!(willFinishLaunching:),
            Some(NSApplicationWillFinishLaunchingNotification),
            None,
        );
    }
    INSTALLED.with(|installed| drop(installed.set((requests, observer))));
}

fn extend_delegate() -> Option<()> {
    let delegate = NSApplication::sharedApplication(MainThreadMarker::new()?).delegate()?;
    let delegate: &AnyObject = (*delegate).as_ref();
    let mut class = ClassBuilder::new(c"RowcallApplicationDelegate", delegate.class())?;
    // SAFETY: the signatures are those of `NSApplicationDelegate`. The subclass adds no fields and
    // overrides nothing, so the object is as valid an instance of it as of winit's class.
    unsafe {
        class.add_method(sel!(application:openURLs:), open as extern "C" fn(_, _, _, _));
        class.add_method(sel!(applicationShouldTerminate:), quit as extern "C" fn(_, _, _) -> _);
        AnyObject::set_class(delegate, class.register());
    }
    Some(())
}

extern "C" fn open(_: &AnyObject, _: Sel, _: &AnyObject, urls: &NSArray<NSURL>) {
    let paths = urls.iter().filter(|url| url.isFileURL()).filter_map(|url| url.path());
    INSTALLED.with(|installed| {
        if let Some((requests, _)) = installed.get() {
            paths.for_each(|path| (requests.open)(path.to_string().into()));
        }
    });
}

extern "C" fn quit(_: &AnyObject, _: Sel, _: &AnyObject) -> NSApplicationTerminateReply {
    match INSTALLED.with(|installed| installed.get().is_none_or(|(requests, _)| (requests.quit)()))
    {
        true => NSApplicationTerminateReply::TerminateNow,
        false => NSApplicationTerminateReply::TerminateCancel,
    }
}
