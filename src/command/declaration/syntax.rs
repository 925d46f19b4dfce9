//! The macro that declares commands, and what it says of mistakes.

/// Declares commands.
///
/// A struct's doc comment is the command's help, and each field is a parameter of a type that
/// implements [`Param`](crate::command::Param). After the id and the title come any of
/// [`Declaration`](crate::command::Declaration)'s builder calls.
///
/// ```
/// rowcall::command! {
///     /// Says hello to someone.
///     pub struct Greet("hello.greet", "Greet").icon("hand").menu("Hello", 0).toolbar(0) {
///         /// Whom to greet.
///         name: String,
///         /// How many times.
///         times: u32 = 1,
///     }
///
///     /// Says goodbye.
///     #[derive(Clone, Debug)]
///     pub struct Leave("hello.leave", "Leave") {}
/// }
/// ```
///
/// A mistake is an error at the field that has it, such as a doc comment that is missing
///
/// ```compile_fail,E0599
/// rowcall::command! {
///     /// Says hello.
///     struct Greet("hello.greet", "Greet") { name: String }
/// }
/// ```
///
/// or a type that is no parameter:
///
/// ```compile_fail,E0277
/// rowcall::command! {
///     /// Waits.
///     struct Wait("hello.wait", "Wait") {
///         /// Until when.
///         until: std::time::SystemTime,
///     }
/// }
/// ```
#[macro_export]
macro_rules! command {
    ($(
        $(#[$($attribute:tt)*])*
        $vis:vis struct $name:ident($($names:tt)*) $(.$call:ident($($arg:expr),* $(,)?))* {
            $($(#[$($field_attribute:tt)*])* $_field_vis:vis $field:ident: $type:ty $(= $default:expr)?),*
            $(,)?
        }
    )*) => {$(
        $(#[$($attribute)*])*
        $vis struct $name {
            $($(#[$($field_attribute)*])* pub $field: $type,)*
        }

        $crate::__command!(documented $name $([$($attribute)*])*);
        $($crate::__command!(documented $field $([$($field_attribute)*])*);)*

        impl $crate::command::Command for $name {
            const ID: &'static str = $crate::__command!(names $name $($names)*).0;

            fn declaration() -> $crate::command::Declaration {
                let (id, title) = $crate::__command!(names $name $($names)*);
                let help = concat!($($crate::__command!(help $($attribute)*)),*);
                $crate::command::Declaration::new(id, title, help)
                    $(.param(
                        $crate::command::ParamSpec::new::<$type>(
                            stringify!($field),
                            concat!($($crate::__command!(help $($field_attribute)*)),*),
                        )
                        $(.or::<$type>($default))?
                    ))*
                    $(.$call($($arg),*))*
            }

            fn from_invocation(
                _invocation: &$crate::command::Invocation,
                _route: &$crate::command::Route<'_>,
            ) -> ::std::result::Result<Self, ::std::string::String> {
                ::std::result::Result::Ok(Self {
                    $($field: $crate::command::ParamSpec::read::<$type>(
                        stringify!($field),
                        _invocation,
                        _route,
                        None $(.or(Some::<$type>($default)))?,
                    )?,)*
                })
            }

            fn to_invocation(&self) -> $crate::command::Invocation {
                let invocation = $crate::command::Invocation::of::<Self>();
                $(let invocation = $crate::command::ParamSpec::write::<Self, $type>(
                    stringify!($field),
                    |command| &command.$field,
                    &self.$field,
                    invocation,
                );)*
                invocation
            }
        }
    )*};
}

/// The parts of [`command!`](crate::command!). `compile_error!` can only point at the whole macro,
/// so each one comes with a use of the faulty name that fails in its own place.
#[doc(hidden)]
#[macro_export]
macro_rules! __command {
    (help doc = $text:expr) => { $text };
    (help $($other:tt)*) => { "" };

    (names $name:ident $id:literal, $title:literal $(,)?) => { ($id, $title) };
    (names $name:ident $($other:tt)*) => {{
        compile_error!(concat!(
            "`", stringify!($name), "` needs an id and a title, as in `struct ",
            stringify!($name), "(\"topic.verb\", \"Title\")`"
        ));
        struct NeedsAnIdAndATitle;
        NeedsAnIdAndATitle::$name
    }};

    (documented $name:ident [doc = $text:expr] $($rest:tt)*) => {};
    (documented $name:ident $other:tt $($rest:tt)*) => {
        $crate::__command!(documented $name $($rest)*);
    };
    (documented $name:ident) => {
        compile_error!(concat!(
            "`", stringify!($name), "` needs a doc comment (`/// ...`), which people see as its help"
        ));
        const _: () = {
            struct NeedsADocComment;
            NeedsADocComment::$name
        };
    };
}
