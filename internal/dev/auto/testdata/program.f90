! The equations file for AUTO-07p. PAR(1) is the swept parameter, and PAR(2) the number of the model.
! The rates are complex, so that a complex step gives their derivatives to full precision.
subroutine rates(model, n, u, p, f)
  implicit none
  integer, intent(in) :: model, n
  complex(8), intent(in) :: u(*), p
  complex(8), intent(out) :: f(*)
  complex(8) :: fixed(20)
  select case (model)
! CASES
  end select
end subroutine

subroutine func(n, u, icp, par, ijac, f, dfdu, dfdp)
  implicit none
  integer, intent(in) :: n, icp(*), ijac
  real(8), intent(in) :: u(n), par(*)
  real(8), intent(out) :: f(n)
  real(8), intent(inout) :: dfdu(n, n), dfdp(n, *)
  real(8), parameter :: step = 1d-30
  complex(8) :: z(12), g(12)
  integer :: j
  z(1:n) = u
  call rates(nint(par(2)), n, z, cmplx(par(1), step, 8), g)
  f = real(g(1:n))
  if (ijac == 0) return
  if (ijac == 2) dfdp(:, 1) = aimag(g(1:n))/step
  do j = 1, n
    z(j) = cmplx(u(j), step, 8)
    call rates(nint(par(2)), n, z, cmplx(par(1), 0, 8), g)
    dfdu(:, j) = aimag(g(1:n))/step
    z(j) = u(j)
  end do
end subroutine

! The file "start" has the model's number, the parameter and a guess, from which Newton's method finds an equilibrium.
subroutine stpnt(n, u, par, t)
  implicit none
  integer, intent(in) :: n
  real(8), intent(inout) :: u(n), par(*)
  real(8), intent(in) :: t
  real(8) :: a(n, n + 1), unused(n, 1)
  integer :: file, iteration, i, k, missing, icp(1)
  open (newunit=file, file='start', status='old', iostat=missing)
  if (missing /= 0) return ! this run starts from a cycle
  read (file, *) par(2), par(1), u
  close (file)
  do iteration = 1, 50
    call func(n, u, icp, par, 1, a(:, n + 1), a(:, 1:n), unused)
    do k = 1, n ! Gauss-Jordan elimination, with partial pivoting
      i = k - 1 + maxloc(abs(a(k:n, k)), 1)
      if (i /= k) a([k, i], :) = a([i, k], :)
      a(k, :) = a(k, :)/a(k, k)
      do i = 1, n
        if (i /= k) a(i, :) = a(i, :) - a(i, k)*a(k, :)
      end do
    end do
    u = u - a(:, n + 1)
  end do
  if (.not. maxval(abs(a(:, n + 1))) < 1d-9) error stop 'no equilibrium lies near the start'
end subroutine

! A cycle that passes through a Hopf point turns inside out, and AUTO would go back the way it came. This ends the run.
subroutine pvls(n, u, par)
  implicit none
  integer, intent(in) :: n
  real(8), intent(in) :: u(n, *), par(*)
  real(8), external :: getp
  real(8), allocatable :: shape(:, :)
  real(8), allocatable, save :: before(:, :)
  integer :: points
  points = nint(getp('NTST', 0, u)*getp('NCOL', 0, u))
  if (points == 0) return
  shape = u(:, 1:points) - spread(sum(u(:, 1:points), 2)/points, 2, points)
  if (norm2(shape) < 1d-9*norm2(u(:, 1:points))) return
  if (allocated(before)) then
    if (size(before) == size(shape)) then
      if (sum(shape*before) < -0.9d0*norm2(shape)*norm2(before)) stop
    end if
  end if
  before = shape
end subroutine

subroutine bcnd
end subroutine
subroutine icnd
end subroutine
subroutine fopt
end subroutine
